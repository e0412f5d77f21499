"""The hashed bytes, format 1. Stored seals and bundles depend on every detail here: see docs/reference/ledger.md."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from operator import itemgetter
from typing import Any

FORMAT = 1
GENESIS = "0" * 64


def _as_text(value: object) -> str:
    if isinstance(value, Decimal):
        digits = format(value, "f")
        return (digits.rstrip("0").rstrip(".") if "." in digits else digits) if value else "0"
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no canonical form")


_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False, default=_as_text)


def encode(record: Mapping[str, Any]) -> bytes:
    """One line. Null, empty and false columns are left out, so a column added later leaves old hashes as they were."""
    kept = {name: value for name, value in record.items() if not (value is None or value is False or value == "")}
    return _ENCODER.encode(kept).encode() + b"\n"


def encode_rows(names: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> list[bytes]:
    """`encode` for these columns of many rows: the same bytes, with each label and month written out only once."""
    columns = [_members(f",{_ENCODER.encode(name)}:", list(map(itemgetter(name), rows))) for name in sorted(names)]
    return [f"{{{members[1:]}}}\n".encode() for members in map("".join, zip(*columns, strict=True))]


def _members(prefix: str, column: list[Any]) -> Iterable[str]:
    def member(value: Any) -> str:
        return "" if value is None or value is False or value == "" else prefix + _ENCODER.encode(value)

    kinds = set(map(type, column))
    if kinds == {Decimal}:
        return [f'{prefix}"{_as_text(value)}"' for value in column]
    if kinds == {int}:
        return [f"{prefix}{value}" for value in column]
    if kinds <= {str, date, bool, type(None)}:  # of these, equal values are written alike
        return map({value: member(value) for value in set(column)}.__getitem__, column)
    return map(member, column)


def digest(line: bytes) -> str:
    return hashlib.sha256(line).hexdigest()


def fingerprint(line: bytes) -> str:
    return digest(line)[:16]
