"""A plan's names and assumptions, and what it lacks, as sentences."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.formats import euro, number, spoken_months
from reporting.forecast import wording
from reporting.forecast.projection import Forecast
from reporting.planning.plan import GAS_UNIT, Case, Plan
from reporting.planning.shares import Group

GAS_LEVELS = {"low": gettext_lazy("Gas basso"), "middle": gettext_lazy("Gas medio"), "high": gettext_lazy("Gas alto")}


def group_name(group: Group | None) -> str:
    if group is None:
        return _("Tutti i prezzi allo stesso modo")
    return group.contract_type or _("Categoria %(category)s") % {"category": group.category}


def case_name(case: Case) -> str:
    level = str(GAS_LEVELS[case.side])
    return level if case.gas is None else f"{level}: {number(case.gas)} {GAS_UNIT}"


def assumptions(plan: Plan) -> list[str]:
    return [*_figures(plan), *_market(plan), *_shares(plan)] if plan.cases else []


def lacking(plan: Plan) -> list[str]:
    if plan.cases:
        return []
    if not plan.outlook.estimates.open_months and plan.summary.networks:
        return [_("Tutti i mesi dell’anno sono già nel registro: non restano prezzi da decidere.")]
    forecast = _as_forecast(plan)
    if plan.outlook.estimates.without_price:  # which no field of this page gives
        return [_("Per partire servono calore e ricavi di almeno un mese per ogni rete e categoria: inseriscili.")]
    return wording.lacking(forecast)


def _as_forecast(plan: Plan) -> Forecast:
    return Forecast(plan.choices.scenario, plan.summary, plan.outlook.estimates, plan.assumed)


def _figures(plan: Plan) -> Iterator[str]:
    yield from wording.figures(_as_forecast(plan), drivers=False)
    if plan.outlook.drivers:
        yield _("Quantità dei contratti: quelle degli stessi mesi dell’anno prima; l’energia segue il calore.")
    if months := plan.outlook.bridged:
        yield _("Per %(months)s, non ancora nel registro, vale la previsione.") % {"months": spoken_months(months)}
    yield _("La variazione vale per tutti i corrispettivi del contratto e per tutti i mesi ancora da inserire.")
    message = _(
        "La bolletta tipo è di %(heat)s MWh all’anno al prezzo medio del contratto, quote fisse comprese, senza IVA."
    )
    yield message % {"heat": number(plan.choices.typical_mwh)}


def _market(plan: Plan) -> Iterator[str]:
    if plan.cases[0].gas is None:
        yield _("Nessun mese dipende dal prezzo del gas scelto: i tre casi coincidono.")
    else:
        message = _(
            "Il prezzo del gas (CMEM) vale per %(months)s. Se non li indichi, quello medio è l’ultimo pubblicato, "
            "e gli altri due se ne scostano quanto la fascia della stima."
        )
        yield message % {"months": spoken_months(plan.assumed.gas_months)}
    yield _("Gli altri valori di mercato che mancano restano uguali al valore noto più vicino.")
    yield from wording.carried(plan.assumed)
    if plan.last_mix:
        message = _("Manca la produzione %(year)s: restano γ ed emissioni usati in quell’anno per %(networks)s.")
        yield message % {"year": plan.summary.year - 1, "networks": ", ".join(plan.last_mix)}
    if deductions := plan.cases[0].verdict.deductions_eur:
        yield _("Dal vincolo sono detratti %(amount)s di eccedenze precedenti (art. 8.2).") % {
            "amount": euro(deductions)
        }


def _shares(plan: Plan) -> Iterator[str]:
    if plan.shared_cells:
        yield _(
            "Dove una categoria ha più tipologie di contratto, il calore è diviso secondo le loro quantità "
            "e i ricavi secondo quanto fatturerebbe ciascun contratto."
        )
    if any(change.group and not change.group.contract_type for change in plan.cases[0].changes):
        yield _("Dove non ci sono contratti con le loro quantità, la variazione è data per categoria.")
