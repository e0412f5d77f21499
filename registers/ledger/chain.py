"""Adds an entry to a chain."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any

from django.db import connection, models, transaction
from django.dispatch import Signal

from registers.ledger import canonical, clock
from registers.ledger.copying import copy_rows, reserve_ids
from registers.ledger.models import SHARED_CHAIN, Entry, Fact

# Sent inside the writing transaction, with `entry` and `facts`. An entry that is written in pieces sends it for each,
# with the number of `earlier` ones and whether `more` follow. It is itself saved just before the last.
appended = Signal()


def lock(*operators: str | None) -> None:
    """Keeps other writers off these chains (`None`: the shared one) until the transaction ends.

    Name them all in one call: the order is fixed here so that two writers cannot deadlock.
    """
    with connection.cursor() as cursor:
        for operator in sorted(set(operators), key=lambda vat: vat or ""):
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [operator or SHARED_CHAIN])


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
    stored: list[Fact] = []
    earlier = 0
    for piece in pieces:
        if stored:
            appended.send(Entry, entry=entry, facts=stored, earlier=earlier, more=True)
            earlier += 1
        stored = []
        for model, rows in _by_table(piece, entry).items():
            _store(model, rows, entry, contents[model])
            stored += rows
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


def _by_table(facts: Iterable[Fact], entry: Entry) -> dict[type[Fact], list[Fact]]:
    operator = entry.operator_id
    tables: dict[type[Fact], list[Fact]] = defaultdict(list)
    for fact in facts:
        if fact.operator_id != operator or fact.CHAIN not in ("either", "operator" if operator else "shared"):
            raise ValueError(f"{fact.table()} does not belong in chain {entry.chain}")
        tables[type(fact)].append(fact)
    return tables


def _store(model: type[Fact], rows: Sequence[Fact], entry: Entry, content: _Content) -> None:
    hashed, hasher = model.hashed_columns(), content.hasher
    content.rows += len(rows)
    states, entry_id = list(map(vars, rows)), entry.pk
    for state, row_id in zip(states, reserve_ids(model, len(rows)), strict=True):
        state["id"], state["entry_id"] = row_id, entry_id
    for state, line in zip(states, canonical.encode_rows(hashed, states), strict=True):
        hasher.update(line)
        state["fingerprint"] = canonical.fingerprint(line)
    columns = (*hashed, *model.PRIVATE, "fingerprint")
    json_columns = {name for name in model.columns() if isinstance(model.field(name), models.JSONField)}

    def cells() -> Iterator[list[Any]]:
        for state in states:
            yield [json.dumps(state[name]) if name in json_columns else state[name] for name in columns]

    copy_rows(model, columns, cells() if json_columns else map(itemgetter(*columns), states))
