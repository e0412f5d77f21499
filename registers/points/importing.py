"""The table `consumi`."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from registers.doubts.ranges import fits_heat
from registers.formats import number
from registers.imports.batch import Batch, too_many_problems
from registers.imports.register_tables import HEAT_NAMES, MONTH, REVENUE_NAMES
from registers.imports.remarks import MAX_PROBLEMS
from registers.imports.sheets import Place, Sheet
from registers.imports.tables import OPERATOR, YEAR, Column, Row, Table
from registers.invoices.mapping.models import PointRule
from registers.points.drafting import Drafts, Unacceptable
from registers.points.figures import slots_of
from registers.points.models import Consumption
from registers.points.placing import Placer
from registers.refusals import Problem

MOST_NAMED = 20


def _consumption(rows: Iterable[Row], batch: Batch) -> None:
    drafts: Drafts[tuple[Place, Sheet]] = Drafts()
    failures, repeated, first_repeated = 0, 0, ""
    for values, place, sheet, operator in rows:
        try:
            if not drafts.add(operator, values["code"], values["month"], values, (place, sheet)):
                repeated, first_repeated = repeated + 1, first_repeated or place
        except Unacceptable as error:
            batch.problems.append(Problem(str(error), place.column(place.headers[error.field])))
            if (failures := failures + 1) >= MAX_PROBLEMS:
                batch.problems.append(too_many_problems(sheet.place))
                return
    for fact, origin in drafts.facts():
        batch.add(fact, *origin)
    if repeated:
        message = gettext(
            "Le righe ripetute non si sommano, contano una volta sola. Sono %(count)s, a partire da questa."
        )
        batch.notices.append(Problem(message % {"count": repeated}, first_repeated))
    batch.notices += _waiting(batch)


def _waiting(batch: Batch) -> Iterator[Problem]:
    """Names the points that no rule places, whether recorded or in the same import."""
    facts = [fact for fact in batch.facts if isinstance(fact, Consumption)]
    for operator in {fact.operator_id for fact in facts if batch.chosen_operator in (None, fact.operator_id)}:
        recorded = PointRule.objects.current(operator).values_list(*Placer.COLUMNS).iterator()
        arriving = (
            (rule.code.upper(), *(getattr(rule, name) for name in Placer.COLUMNS[1:]))
            for rule in batch.facts
            if isinstance(rule, PointRule) and rule.operator_id == operator
        )
        placer = Placer(chain(recorded, arriving))
        if codes := sorted({fact.code for fact in facts if fact.operator_id == operator and _waits(fact, placer)}):
            message = ngettext(
                "%(count)s utenza resta in attesa finché la tabella «utenze» non ne dà rete e categoria: %(codes)s.",
                "%(count)s utenze restano in attesa finché la tabella «utenze» non ne dà rete e categoria: %(codes)s.",
                len(codes),
            )
            named = ", ".join(codes[:MOST_NAMED]) + ("…" if len(codes) > MOST_NAMED else "")
            yield Problem(message % {"count": number(len(codes)), "codes": named})


def _waits(fact: Consumption, placer: Placer) -> bool:
    by_month = zip(slots_of(fact.heat_kwh), placer.places(fact.code, fact.year), strict=True)
    return any(heat and place is None for heat, place in by_month)


def _price_is_plausible(values: Mapping[str, Any]) -> bool | None:
    heat, revenue = values.get("heat_kwh"), values.get("revenue_eur")
    return fits_heat(heat / 1000, revenue, values["month"]) if heat and revenue else None


def _optional(name: str, field: str, unit: str, *aliases: str, **more: Any) -> Column:
    return Column(name, "number", field, aliases, required=False, unit=unit, **more)


CONSUMPTION = Table(
    "consumi",
    _("Consumi delle utenze"),
    [
        Column(
            "utenza",
            "code",
            "code",
            ("codice utenza", "punto di fornitura", "cliente", "codice cliente"),
            about=_("Rete, categoria e tipologia di contratto vengono dalla tabella «utenze»."),
            usual=("numero utenza", "punto di consegna", "codice fornitura"),
        ),
        MONTH,
        Column(
            "calore_kwh",
            "number",
            "heat_kwh",
            unit="kWh",
            stems=("calore", "calore erogato", "consumo", "consumi", "energia", "energia termica"),
            additive=True,
            usual=HEAT_NAMES,
            about=_("Il totale del mese, comprese le rettifiche: può essere negativo."),
        ),
        _optional("potenza_kw", "power_kw", "kW", "potenza", "potenza impegnata", "potenza contrattuale"),
        _optional("volume_m3", "volume_m3", "m3", "volume", additive=True),
        _optional("portata_m3h", "flow_m3h", "m3/h", "portata", "portata impegnata"),
        _optional(
            "ricavi_eur",
            "revenue_eur",
            "€",
            "ricavi",
            "ricavo",
            additive=True,
            usual=REVENUE_NAMES,
            about=_("IVA esclusa, prima del credito d’imposta."),
        ),
    ],
    _consumption,
    wide=True,
    implied=[OPERATOR, YEAR],
    summed=True,
    plausible=_price_is_plausible,
)
TABLES = [CONSUMPTION]
