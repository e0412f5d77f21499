"""Keeps the stored results level with the facts, touching only the networks and months that a change can reach."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.db import connection, transaction
from django.db.models import Max

from registers import forks
from registers.ledger.blocks import by_table, keys
from registers.ledger.models import Entry, Fact, Operator, fact_models
from registers.ledger.position import Position
from registers.masterdata.models import CellFact, Network
from registers.months import months_of
from registers.points.models import Consumption
from tariffs.contracts.models import Term
from tariffs.method import inputs
from tariffs.method.safeguard import reads_register
from tariffs.points.sums import store_sums
from tariffs.results import parts
from tariffs.results.models import Recompute
from tariffs.results.parts import Stale
from tariffs.rules.models import RuleSet


def request(entry: Entry, facts: Sequence[Fact]) -> bool:
    """Notes what the entry made stale, in its own transaction. True if there is anything."""
    periods: dict[tuple[date | None, date | None, bool], set[str | None]] = defaultdict(set)
    for (_operator, model), rows in by_table(facts).items():
        if issubclass(model, CellFact):
            for month, network in set(keys(rows, ("month", "network"))):
                periods[month, month, False].add(network)
        elif model.reach is not Fact.reach:
            for reach in filter(None, (fact.reach() for fact in rows)):
                periods[reach.first_month, reach.last_month, True].add(reach.network)
    Recompute.objects.bulk_create(
        Recompute(
            entry=entry,
            operator=entry.operator_id or "",
            first_month=first,
            last_month=last,
            networks=None if None in networks else sorted(map(str, networks)),
            carries_forward=carries_forward,
        )
        for (first, last, carries_forward), networks in periods.items()
    )
    return bool(periods)


def is_pending(operator: str) -> bool:
    return Recompute.objects.filter(operator__in=(operator, "")).exists()


def catch_up(operator: str = "") -> None:
    """Settles the requests so far, or only those that reach `operator`. A process that dies leaves them to the next."""
    if hands := settle(operator):
        forks.beside(lambda: parts.price_all(operator), hands)


def settle(operator: str = "") -> int:
    """The quick part of that: a large request is only cut into parts. Gives how many processes could share those."""
    _hand_out_shared()
    waiting = set(Recompute.objects.filter(is_part=False).values_list("operator", flat=True)) - {""}
    for vat in sorted(waiting & {operator} if operator else waiting):
        _settle_own(vat)
    return parts.hands(operator)


@transaction.atomic
def _hand_out_shared() -> None:
    """A shared value's request becomes one for each operator, so that none waits for another."""
    requests: Any = Recompute.objects.filter(operator="").select_for_update().order_by("id").values()
    if requests:
        Recompute.objects.filter(pk__in=[row.pop("id") for row in requests]).delete()
        operators = Operator.objects.values_list("vat", flat=True)
        Recompute.objects.bulk_create(Recompute(**row | {"operator": vat}) for vat in operators for row in requests)


@transaction.atomic
def _settle_own(operator: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [f"recompute {operator}"])
    if requests := list(Recompute.objects.filter(operator=operator, is_part=False).order_by("entry_id")):
        _price_or_cut(Position.at(operator), requests)
        Recompute.objects.filter(pk__in=[row.pk for row in requests]).delete()


def _price_or_cut(position: Position, requests: list[Recompute]) -> None:
    stale = list(_stale(position, requests))
    if not parts.is_large(stale):
        parts.price_now(position.operator, stale)
    elif requests[0].entry_id == requests[-1].entry_id:
        parts.cut(position.operator, stale, requests[0].entry_id)
    else:  # an edit that came just after a large import is priced at once all the same
        for _entry, own in groupby(requests, attrgetter("entry_id")):
            _price_or_cut(position, list(own))


def refresh(operator: str, requests: list[Recompute]) -> None:
    """All that they reach, here and now."""
    parts.price_now(operator, list(_stale(Position.at(operator), requests)))


def _stale(position: Position, requests: list[Recompute]) -> Iterator[Stale]:
    """Year by year. On the way it stores the sums of the supply points."""
    through_formulas = reads_register(position.rows(Term, inputs.Term))
    for year in _years(position):
        months: set[date] = set()
        networks: set[str] | None = set()
        if store_sums(position.own, year) and any(row.carries_forward for row in requests):
            networks = None  # a point that waits for one network leaves them all incomplete
        for row in requests:
            last = None if through_formulas and row.carries_forward else row.last_month
            reached = {month for month in months_of(year) if (row.first_month or month) <= month <= (last or month)}
            if reached:
                months |= reached
                networks = None if networks is None or row.networks is None else networks.union(row.networks)
        if months:
            yield Stale(months, _every_network(position.operator) if networks is None else networks)


def _every_network(operator: str) -> set[str]:
    """Withdrawn ones too, whose results must go."""
    return set(Network.objects.of(operator).values_list("code", flat=True))


def _years(position: Position) -> range:
    """From the first rule set to the last year with rules or figures: a year with no rule set is provisional."""
    years = list(position.current(RuleSet).values_list("year", flat=True))
    for model in fact_models().values():
        if model.CHAIN == "operator" and "month" in model.KEY and model.reach is not Fact.reach:
            last = model.objects.of(position.operator).aggregate(month=Max("month"))["month"]
            years += [last.year] if last and years and last.year > max(years) else []
    if years and (consumed := Consumption.objects.of(position.operator).aggregate(year=Max("year"))["year"]):
        years.append(max(consumed, *years))
    return range(min(years), max(years) + 1) if years else range(0)
