"""What the official files have in common: they restate, rounded, values that the register may already hold."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from registers.imports.batch import Batch
from registers.imports.sheets import Place, Sheet
from tariffs.market.models import MarketValue
from tariffs.method.market import Bracket, Schedule
from tariffs.method.rules import Rules
from tariffs.method.series import SERIES, in_base_unit, in_working_unit
from tariffs.rules.models import RuleSet

PER_SMC, PER_YEAR = "€/Smc", "€/anno"
HALF_LAST_PLACE = Decimal("0.0000005")  # ARERA prints €/Smc to six decimals


def rules_near(month: date) -> Rules:
    """The reference PCS and the typical user are needed also for a year that has no rule set yet."""
    return min(RuleSet.objects.current(None), key=lambda row: abs(row.year - month.year)).rules()


def flat(value: Decimal) -> tuple[Bracket, ...]:
    return (Bracket(Decimal(0), None, value),)


def propose(schedules: Iterable[tuple[Schedule, Place]], month: date, sheet: Sheet, batch: Batch) -> None:
    """One month each, near `month`. `confirming` later takes out those that the register already holds."""
    rules = rules_near(month)
    proposed = {fact.key: fact.schedule() for fact in batch.facts if isinstance(fact, MarketValue)}
    for schedule, place in schedules:
        if (twin := proposed.get(schedule[:5])) and agrees(schedule, twin, rules):
            continue
        value = MarketValue(
            **dict(zip(MarketValue.KEY, schedule[:5], strict=True)),
            unit=schedule.unit,
            brackets=MarketValue.brackets_of(schedule),
            source=schedule.source,
        )
        value.official = True
        batch.add(value, place, sheet)


def agrees(printed: Schedule, other: Schedule, rules: Rules) -> bool:
    """True also if the figure is the other one in another unit, to the six decimals that ARERA prints."""
    if not {printed.unit, other.unit} <= set(SERIES[printed.series].units):
        return False
    if SERIES[printed.series].part == "energy" and printed.unit != other.unit:
        slack = in_working_unit(printed.series, HALF_LAST_PLACE, PER_SMC, rules)
        return abs(printed.flat(rules) - other.flat(rules)) <= slack
    return _in_base_unit(printed) == _in_base_unit(other)


def _in_base_unit(schedule: Schedule) -> list[tuple[object, ...]]:
    return [(item.above_smc, item.up_to_smc, in_base_unit(item.value, schedule.unit)) for item in schedule.brackets]
