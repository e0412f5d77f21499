"""Official files mostly restate what the register holds. That is news too: it verifies what was second hand."""

from collections import defaultdict
from datetime import date

from registers.imports.batch import Batch
from registers.ledger.models import Fact
from tariffs.imports.published import agrees, rules_near
from tariffs.market.loading import load_market
from tariffs.market.models import MarketConfirmation, MarketValue
from tariffs.method.market import Schedule


def confirm_restated(batch: Batch) -> None:
    """Once every file is read: an official value that agrees with the register no longer replaces it."""
    values = batch.facts.of_kind(MarketValue)
    if not (restated := _restated(values)):
        return
    shipped = set(MarketValue.objects.current(None).filter(second_hand=True).values_list("pk", flat=True))
    months = dict(MarketConfirmation.objects.current(None).values_list("value_id", "month"))
    facts: list[Fact] = [fact for fact in batch.facts.held if id(fact) not in restated]
    for value, standing in restated.values():
        fact: Fact
        if standing.id in shipped and standing.zone == value.zone:
            fact = MarketConfirmation(value_id=standing.id, month=months.setdefault(standing.id, value.first_month))
        else:
            held = MarketValue.brackets_of(standing)
            fact = MarketValue(**{**value.values(), "unit": standing.unit, "brackets": held, "source": standing.source})
        fact.place, fact.upload = value.place, value.upload
        facts.append(fact)
    batch.facts.held = facts


def _restated(values: list[MarketValue]) -> dict[int, tuple[MarketValue, Schedule]]:
    """By `id`. Not where the import itself says otherwise, in that month or in another of the same schedule.

    Nor for a derived value, which the published one replaces even if they are equal.
    """
    official = [value for value in values if value.official]
    if not official:
        return {}
    market, rules = load_market(None, date.max), rules_near(max(value.first_month for value in official))
    by_series = defaultdict(list)
    for value in values:
        by_series[value.series].append(value)
    found, contradicted = {}, set()
    for value in official:
        standing = market.find(value.series, value.first_month, value.zone, value.user_class)
        if standing is None or standing.uncertainty:
            continue
        alongside = (other.schedule() for other in by_series[value.series] if other.overlaps(value))
        if all(agrees(schedule, standing, rules) for schedule in alongside):
            found[id(value)] = value, standing
        elif standing.to_verify:
            contradicted.add(standing.id)
    return {key: pair for key, pair in found.items() if pair[1].id not in contradicted}
