"""A plan as JSON and as tables. Keys are public: see docs/reference/forecast.md."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from registers.formats import number
from reporting.exports.figures import HEAT_PLACES, figure, money
from reporting.exports.tables import Column, Table
from reporting.forecast.files import Handout, cautions
from reporting.planning import wording
from reporting.planning.plan import Case, Change, Plan
from tariffs.method.arithmetic import CENT_PLACES, round_half_up


def plan_json(plan: Plan) -> dict[str, Any]:
    summary = plan.summary
    return {
        "complete": bool(plan.cases),
        "in_scope": summary.in_scope,
        "provisional": summary.rules.provisional_from is not None,
        "regime": "safeguard" if summary.safeguard_chosen else "avoided_cost",
        "margin": figure(plan.choices.margin_percent),
        "typical_mwh": figure(plan.choices.typical_mwh),
        "cases": [_case(case) for case in plan.cases],
        "assumptions": wording.assumptions(plan),
        "missing": wording.lacking(plan),
    }


def _case(case: Case) -> dict[str, Any]:
    *groups, overall = map(_change, case.changes)
    cap = case.verdict.net_cap
    return {
        "level": case.side,
        "gas": figure(case.gas),
        "net_cap": money(cap and cap.middle),
        "groups": groups,
        "overall": overall,
    }


def _change(change: Change) -> dict[str, Any]:
    return {
        "contract_type": change.group.contract_type if change.group else "",
        "category": change.group.category if change.group else "",
        "heat_to_come_mwh": figure(round_half_up(change.heat_mwh, HEAT_PLACES), HEAT_PLACES),
        "R": money(change.revenue_eur),
        "R_target": money(change.target_eur),
        "change_percent": money(change.percent),
        "price_eur_mwh": money(change.price_eur_mwh),
        "new_price_eur_mwh": money(change.new_price_eur_mwh),
        "bill": money(change.bill_eur),
        "new_bill": money(change.new_bill_eur),
    }


def plan_handout(plan: Plan) -> Handout:
    columns = [
        Column("tipologia", _("Tipologia di contratto"), wide=True),
        Column("caso", _("Caso")),
        Column.number("gas_eur_smc", _("Gas (€/Smc)"), 4),
        *(Column.number(key, label, CENT_PLACES) for key, label in _headings().items()),
    ]
    rows = [
        [wording.group_name(change.group), str(wording.GAS_LEVELS[case.side]), case.gas, *_figures(change)]
        for of_group in zip(*(case.changes for case in plan.cases), strict=True)
        for case, change in zip(plan.cases, of_group, strict=True)
    ]
    summary = plan.summary
    caption = _("Per chiudere l’anno al %(margin)s%% sotto %(cap)s.") % {
        "margin": number(plan.choices.margin_percent),
        "cap": "VS" if summary.safeguard_chosen else "VR",
    }
    table = Table(_("Variazione dei prezzi"), columns, rows, caption)
    if not plan.cases:
        missing = [[sentence] for sentence in wording.lacking(plan)]
        table = Table(_("Che cosa manca"), [Column("mancante", _("Che cosa manca"), wide=True)], missing)
    title = _("Prezzi del %(year)s") % {"year": summary.year}
    return Handout("prezzi", title, [table], cautions(summary), wording.assumptions(plan), plan_json(plan))


def _headings() -> dict[str, str]:
    return {
        "ricavi_eur": _("Ricavi a prezzi invariati (€)"),
        "ricavi_obiettivo_eur": _("Ricavi da non superare (€)"),
        "variazione_percento": _("Variazione (%)"),
        "prezzo_eur_mwh": _("Prezzo medio oggi (€/MWh)"),
        "nuovo_prezzo_eur_mwh": _("Nuovo prezzo medio (€/MWh)"),
        "bolletta_eur": _("Bolletta tipo oggi (€)"),
        "nuova_bolletta_eur": _("Nuova bolletta tipo (€)"),
    }


def _figures(change: Change) -> list[Decimal | None]:
    prices = (change.price_eur_mwh, change.new_price_eur_mwh)
    rounded = (None if price is None else round_half_up(price, CENT_PLACES) for price in prices)
    return [change.revenue_eur, change.target_eur, change.percent, *rounded, change.bill_eur, change.new_bill_eur]
