"""A chain read back as the lines that were hashed, without holding it in memory."""

from collections.abc import Iterator
from typing import Any

from registers.ledger import canonical
from registers.ledger.models import SHARED_CHAIN, Entry, Fact, fact_models


def entry_lines(operator: str | None, last: Entry | None = None) -> Iterator[bytes]:
    """Each with its own hash added. `last` stops at that entry."""
    entries = Entry.objects.filter(chain=operator or SHARED_CHAIN).order_by("number")
    for entry in (
        (entries.filter(number__lte=last.number) if last else entries).values(*Entry.HASHED, "hash").iterator()
    ):
        yield canonical.encode(entry)


def stored_rows(operator: str | None, last: Entry | None = None) -> Iterator[tuple[type[Fact], dict[str, Any], str]]:
    """By table and id: the hashed columns, and the fingerprint stored beside them."""
    for _table, model in sorted(fact_models().items()):
        rows = model.objects.of(operator, last).order_by("id")
        for row in rows.values(*model.hashed_columns(), "fingerprint").iterator():
            yield model, row, row.pop("fingerprint")
