"""What ARERA's two files have in common: they restate, rounded, values that the register may already hold."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from registers.imports.batch import Batch
from registers.imports.sheets import Place, Sheet
from registers.refusals import Problem
from tariffs.market.models import MarketValue, bracket
from tariffs.method.market import Bracket, Schedule
from tariffs.method.rules import Rules
from tariffs.method.series import SERIES, in_working_unit
from tariffs.results.loading import load_market
from tariffs.rules.models import RuleSet

PER_SMC, PER_YEAR = "€/Smc", "€/anno"
HALF_LAST_PLACE = Decimal("0.0000005")  # ARERA prints €/Smc to six decimals


def rules_near(month: date) -> Rules:
    """The reference PCS and the typical user are needed also for a year that has no rule set yet."""
    return min(RuleSet.objects.current(None), key=lambda row: abs(row.year - month.year)).rules()


def flat(value: Decimal) -> tuple[Bracket, ...]:
    return (Bracket(Decimal(0), None, value),)


def propose(schedules: Iterable[tuple[Schedule, Place]], month: date, sheet: Sheet, batch: Batch) -> None:
    market, rules = load_market(month, month), rules_near(month)
    proposed = {fact.key: fact.schedule() for fact in batch.facts if isinstance(fact, MarketValue)}
    kept = []
    for schedule, place in schedules:
        series, zone, user_class = schedule[:3]
        twin = proposed.get(schedule[:5])
        if twin and (
            (twin.unit, twin.brackets) == (schedule.unit, schedule.brackets) or _rounds(schedule, twin, rules)
        ):
            continue
        standing = market.find(series, month, zone, user_class)
        if standing and _rounds(schedule, standing, rules):
            kept.append(series)
            continue
        value = MarketValue(
            **dict(zip(MarketValue.KEY, schedule[:5], strict=True)),
            unit=schedule.unit,
            brackets=[bracket(item.value, item.above_smc, item.up_to_smc) for item in schedule.brackets],
            source=schedule.source,
        )
        batch.add(value, place, sheet)
    if kept:
        message = _("%(series)s: il file conferma, arrotondato, quanto è già registrato in un’altra unità, che resta.")
        batch.notices.append(Problem(message % {"series": ", ".join(dict.fromkeys(kept))}, sheet.place))


def _rounds(printed: Schedule, other: Schedule, rules: Rules) -> bool:
    """True if the figure is only the other one, in another unit and to six decimals."""
    if SERIES[printed.series].part != "energy" or printed.unit == other.unit:
        return False
    slack = in_working_unit(printed.series, HALF_LAST_PLACE, PER_SMC, rules)
    return abs(printed.flat(rules) - other.flat(rules)) <= slack
