"""Keeps the stored results level with the facts, touching only the networks and months that a change can reach."""

from collections import defaultdict
from datetime import date

from django.db import connection, transaction
from django.db.models import Max

from registers.ledger.models import Entry, Fact, Operator, fact_models
from registers.ledger.position import Position
from registers.masterdata.models import CellFact
from registers.months import months_of
from registers.points.models import Consumption
from tariffs.contracts.models import Term
from tariffs.method import inputs
from tariffs.method.months import compute_months
from tariffs.method.safeguard import reads_register
from tariffs.points.sums import store_sums
from tariffs.results import storage
from tariffs.results.loading import figures_in_pieces, load_inputs
from tariffs.results.models import MonthResult, Recompute
from tariffs.rules.models import RuleSet


def request(entry: Entry, facts: list[Fact]) -> bool:
    """Notes what the entry made stale, in its own transaction. True if there is anything."""
    periods: dict[tuple[date | None, date | None, bool], set[str | None]] = defaultdict(set)
    for fact in facts:
        if reach := fact.reach():
            periods[reach.first_month, reach.last_month, not isinstance(fact, CellFact)].add(reach.network)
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
    """Settles the requests so far, or only those that reach `operator`. A process that dies leaves them for the next.

    Operators do not wait for each other, unless a shared value has changed.
    """
    waiting = set(Recompute.objects.values_list("operator", flat=True))
    if "" in waiting:
        _settle_all()
        return
    for vat in sorted(waiting & {operator} if operator else waiting):
        _settle_own(vat)


@transaction.atomic
def _settle_own(operator: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_advisory_xact_lock_shared(hashtextextended('recompute', 0)),"
            " pg_advisory_xact_lock(hashtextextended(%s, 0))",
            [f"recompute {operator}"],
        )
    if requests := list(Recompute.objects.filter(operator=operator)):
        refresh(operator, requests)
        Recompute.objects.filter(pk__in=[row.pk for row in requests]).delete()


@transaction.atomic
def _settle_all() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended('recompute', 0))")
    requests = list(Recompute.objects.all())
    operators = {row.operator for row in requests}
    if "" in operators:
        operators = set(Operator.objects.values_list("vat", flat=True))
    for operator in sorted(operators):
        refresh(operator, [row for row in requests if row.operator in (operator, "")])
    Recompute.objects.filter(pk__in=[row.pk for row in requests]).delete()


def refresh(operator: str, requests: list[Recompute]) -> None:
    position = Position.at(operator)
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
            _replace(position, sorted(months), networks)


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


def _replace(position: Position, months: list[date], networks: set[str] | None) -> None:
    stale = MonthResult.objects.filter(operator=position.operator, month__in=months)
    (stale if networks is None else stale.filter(network__in=networks)).delete()
    known = None
    for volumes, drivers in figures_in_pieces(position, months, networks):
        known = known or load_inputs(position, months[0].year)
        storage.store(position, compute_months(known, volumes, drivers))
