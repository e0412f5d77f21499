"""Art. 10.1(c): how long a year's records and documents must be kept. The product itself never deletes anything."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.db.models import F, Max, Q, QuerySet
from django.db.models.functions import ExtractYear
from django.utils import timezone

from registers.ledger.models import Entry, Fact, fact_models

YEARS_KEPT = 10


def kept_until(recorded_at: datetime) -> date:
    return date(timezone.localtime(recorded_at).year + YEARS_KEPT, 12, 31)


def retention_date(operator: str, year: int, as_of: datetime | None = None) -> date | None:
    """31 December of the tenth year after the operator's last entry for that year; `None` if there is none."""
    return _dates(operator, as_of, Q(of_year=year)).get(year)


def retention_dates(operator: str, as_of: datetime | None = None) -> dict[int, date]:
    """For each year with records. A change to a network, or to anything else dated, counts for the years it reaches."""
    return _dates(operator, as_of, Q())


def _dates(operator: str, as_of: datetime | None, wanted: Q) -> dict[int, date]:
    first, *others = (
        _with_year(model, operator, as_of).filter(wanted).values_list("of_year").annotate(last=Max("entry_id"))
        for model in _filed_by_year()
    )
    last = dict(sorted(pair for pair in first.union(*others) if pair[0] is not None))
    for model in filter(_filed_by_reach, fact_models().values()):
        for fact in model.objects.of(operator, as_of):
            if reach := fact.reach():
                start, end = (reach.first_month or date.min).year, (reach.last_month or date.max).year
                for year in [start] if start == end else [year for year in last if start <= year <= end]:
                    last[year] = max(last.get(year, 0), fact.entry_id)
    times = dict(Entry.objects.filter(id__in=last.values()).values_list("id", "recorded_at"))
    return {year: kept_until(times[entry]) for year, entry in last.items()}


def year_of(fact: Fact) -> int | None:
    """The one year of the register that a fact belongs to, if there is one."""
    if month := getattr(fact, "month", None):
        return month.year
    if (reach := fact.reach()) is None:
        return getattr(fact, "year", None)
    first, last = reach.first_month, reach.last_month
    return first.year if first and last and first.year == last.year else None


def rows_of_year(operator: str | None, year: int) -> Iterator[QuerySet[Fact]]:
    return (_with_year(model, operator, None).filter(of_year=year) for model in _filed_by_year())


def _with_year(model: type[Fact], operator: str | None, as_of: datetime | None) -> QuerySet[Any]:
    year = ExtractYear("month") if "month" in model.columns() else F("year")
    return model.objects.of(operator, as_of).annotate(of_year=year)


def _filed_by_year() -> list[type[Fact]]:
    return [m for m in fact_models().values() if {"month", "year"} & set(m.columns()) and not _filed_by_reach(m)]


def _filed_by_reach(model: type[Fact]) -> bool:
    """Not the facts about customers, which are too many to read one by one."""
    dated = model.reach is not Fact.reach and "month" not in model.columns()
    return dated and model.CHAIN != "shared" and not model.PRIVATE
