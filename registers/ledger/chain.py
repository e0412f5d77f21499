"""Adds an entry to a chain."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain as joined
from typing import Any

from django.db import connection, models, transaction
from django.dispatch import Signal

from registers.ledger import canonical, clock
from registers.ledger.blocks import Block, by_table, column, fill
from registers.ledger.copying import copy_rows, reserve_ids
from registers.ledger.models import SHARED_CHAIN, Entry, Fact

# Sent inside the writing transaction, with `entry` and `facts`. An entry that is written in pieces sends it for each,
# with the number of `earlier` ones and whether `more` follow. It is itself saved just before the last.
appended = Signal()

_STRIDE = 500  # rows hashed at a time, while PostgreSQL stores those before


def lock(*operators: str | None, long: bool = False) -> None:
    """Keeps other writers off these chains (`None`: the shared one) until the transaction ends.

    Name them all in one call: the order is fixed here so that two writers cannot deadlock. `long` writes queue apart
    first, so that an edit waits for one of them at most.
    """
    chains = [operator or SHARED_CHAIN for operator in sorted(set(operators), key=lambda vat: vat or "")]
    with connection.cursor() as cursor:
        for name in [f"batches {name}" for name in chains if long] + chains:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [name])


def head(operator: str | None) -> Entry | None:
    return Entry.objects.filter(chain=operator or SHARED_CHAIN).order_by("-number").first()


def append(operator: str | None, facts: Iterable[Fact], *, author: str, action: str, reason: str = "") -> Entry:
    """Stores rows that are already checked, as one entry. Most callers want `registers.recording.record`."""
    return append_pieces(operator, [facts], author=author, action=action, reason=reason)


@transaction.atomic(savepoint=False)
def append_pieces(
    operator: str | None, pieces: Iterable[Iterable[Fact]], *, author: str, action: str, reason: str = ""
) -> Entry:
    """The same, for rows that are never all in memory. Each piece has its ids before the next is asked for."""
    lock(operator)
    previous = head(operator)
    entry = Entry(
        id=reserve_ids(Entry, 1)[0],
        chain=operator or SHARED_CHAIN,
        number=previous.number + 1 if previous else 1,
        recorded_at=clock.time_after(previous, action),
        author=author,
        action=action,
        reason=reason,
        previous_hash=previous.hash if previous else canonical.GENESIS,
    )
    contents: dict[type[Fact], _Content] = defaultdict(_Content)
    stored: Sequence[Fact] = []
    earlier = 0
    for piece in pieces:
        if stored:
            appended.send(Entry, entry=entry, facts=stored, earlier=earlier, more=True)
            earlier += 1
        tables = _by_table(piece, entry)
        for model, rows in tables.items():
            _store(model, rows, entry, contents[model])
        stored = piece if isinstance(piece, Block) else [fact for rows in tables.values() for fact in rows]
    entry.content = {
        model.table(): {"rows": own.rows, "sha256": own.hasher.hexdigest()} for model, own in contents.items()
    }
    entry.hash = canonical.digest(canonical.encode(entry.hashed_record()))
    entry.save(force_insert=True)
    appended.send(Entry, entry=entry, facts=stored, earlier=earlier, more=False)
    return entry


class _Content:
    """Of one table in an entry, so far."""

    def __init__(self) -> None:
        self.rows, self.hasher = 0, hashlib.sha256()


def _by_table(facts: Iterable[Fact], entry: Entry) -> dict[type[Fact], Sequence[Fact]]:
    tables = by_table(facts)
    for operator, model in tables:
        if operator != entry.operator_id or model.CHAIN not in ("either", "operator" if operator else "shared"):
            raise ValueError(f"{model.table()} does not belong in chain {entry.chain}")
    return {model: rows for (_operator, model), rows in tables.items()}


def _store(model: type[Fact], rows: Sequence[Fact], entry: Entry, content: _Content) -> None:
    fill(rows, "id", reserve_ids(model, len(rows)))
    fill(rows, "entry_id", [entry.pk] * len(rows))
    hashed = model.hashed_columns()
    columns = {name: column(rows, name) for name in (*hashed, *model.PRIVATE)}
    json_columns = {name for name in model.columns() if isinstance(model.field(name), models.JSONField)}
    fingerprints: list[str] = []

    def cells(start: int) -> Iterator[tuple[Any, ...]]:
        own = {name: values[start : start + _STRIDE] for name, values in columns.items()}
        lines = canonical.encode_columns({name: own[name] for name in hashed})
        content.hasher.update(b"".join(lines))
        fingerprints.extend(map(canonical.fingerprint, lines))
        written = (map(json.dumps, values) if name in json_columns else values for name, values in own.items())
        return zip(*written, fingerprints[start:], strict=True)

    copy_rows(model, (*columns, "fingerprint"), joined.from_iterable(map(cells, range(0, len(rows), _STRIDE))))
    fill(rows, "fingerprint", fingerprints)
    content.rows += len(rows)
