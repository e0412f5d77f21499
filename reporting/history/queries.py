"""Reading the ledger as a log."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from registers.access.models import AccessEvent
from registers.ledger.differences import Difference, differences
from registers.ledger.models import SHARED_CHAIN, Entry, Fact, fact_models


class Revision(NamedTuple):
    fact: Fact
    previous: Fact | None

    @property
    def kind(self) -> str:
        return str(self.fact._meta.verbose_name)

    @property
    def corrects(self) -> bool:
        return self.previous is not None and not self.previous.withdrawn

    @property
    def differences(self) -> list[Difference]:
        return differences(self.previous, self.fact)


def entries_seen_by(operator: str | None) -> QuerySet[Entry]:
    """An operator's own and the shared ones, which move its cap too. Newest first."""
    return Entry.objects.filter(chain__in=[operator or SHARED_CHAIN, SHARED_CHAIN]).order_by("-recorded_at", "-id")


def filter_entries(
    entries: QuerySet[Entry],
    *,
    since: date | None = None,
    until: date | None = None,
    table: str = "",
    text: str = "",
    with_reason: bool = False,
) -> QuerySet[Entry]:
    entries = entries.filter(_within("recorded_at", since, until))
    if table:
        entries = entries.filter(content__has_key=table)
    if text:
        entries = entries.filter(Q(author__icontains=text) | Q(reason__icontains=text))
    return entries.exclude(reason="").exclude(action__in=("install", "invoices")) if with_reason else entries


def contents(entry: Entry) -> list[tuple[str, str, int]]:
    """Table, its name and the number of rows."""
    models = fact_models()
    return [
        (table, str(models[table]._meta.verbose_name_plural), covered["rows"])
        for table, covered in sorted(entry.content.items(), key=lambda item: -item[1]["rows"])
    ]


def revisions_of(fact: Fact) -> list[Revision]:
    """Newest first."""
    rows = list(fact.history())
    return [Revision(*pair) for pair in zip(rows, [*rows[1:], None], strict=True)]


def with_previous(rows: Sequence[Fact]) -> list[Revision]:
    """For rows of one table and entry."""
    if not rows:
        return []
    model, entry = type(rows[0]), rows[0].entry
    earlier = model.objects.of(entry.operator_id).filter(entry_id__lt=entry.pk).with_keys_like(rows)
    previous = {row.key: row for row in earlier.order_by("id")}
    return [Revision(row, previous.get(row.key)) for row in rows]


def access_events(operator: str | None) -> QuerySet[AccessEvent]:
    """An operator's downloads and its people's logins; with `None`, the installation's."""
    return AccessEvent.objects.filter(operator=operator).order_by("-time")


def filter_events(
    events: QuerySet[AccessEvent],
    *,
    since: date | None = None,
    until: date | None = None,
    kind: str = "",
    text: str = "",
) -> QuerySet[AccessEvent]:
    events = events.filter(_within("time", since, until), Q(author__icontains=text) | Q(detail__icontains=text))
    return events.filter(kind=kind) if kind else events


def _within(column: str, since: date | None, until: date | None) -> Q:
    limits = {f"{column}__date__gte": since, f"{column}__date__lte": until}
    return Q(**{test: day for test, day in limits.items() if day})
