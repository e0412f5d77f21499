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

# Sent inside the writing transaction, with `entry` and `facts`.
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


@transaction.atomic(savepoint=False)
def append(operator: str | None, facts: Iterable[Fact], *, author: str, action: str, reason: str = "") -> Entry:
    """Stores rows that are already checked, as one entry. Most callers want `registers.recording.record`."""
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
    tables: dict[type[Fact], list[Fact]] = defaultdict(list)
    for fact in facts:
        if fact.operator_id != operator or fact.CHAIN not in ("either", "operator" if operator else "shared"):
            raise ValueError(f"{fact.table()} does not belong in chain {entry.chain}")
        tables[type(fact)].append(fact)
    entry.content = {model.table(): _store(model, rows, entry) for model, rows in tables.items()}
    entry.hash = canonical.digest(canonical.encode(entry.hashed_record()))
    entry.save(force_insert=True)
    appended.send(Entry, entry=entry, facts=[fact for rows in tables.values() for fact in rows])
    return entry


def _store(model: type[Fact], rows: Sequence[Fact], entry: Entry) -> dict[str, Any]:
    hashed, hasher = model.hashed_columns(), hashlib.sha256()
    encode = canonical.row_encoder(hashed)
    for fact, row_id in zip(rows, reserve_ids(model, len(rows)), strict=True):
        vars(fact).update(id=row_id, entry_id=entry.pk)
        line = encode(vars(fact))
        hasher.update(line)
        fact.fingerprint = canonical.fingerprint(line)
    columns = (*hashed, *model.PRIVATE, "fingerprint")
    json_columns = {name for name in model.columns() if isinstance(model.field(name), models.JSONField)}

    def cells() -> Iterator[list[Any]]:
        for state in map(vars, rows):
            yield [json.dumps(state[name]) if name in json_columns else state[name] for name in columns]

    copy_rows(model, columns, cells() if json_columns else map(itemgetter(*columns), map(vars, rows)))
    return {"rows": len(rows), "sha256": hasher.hexdigest()}
