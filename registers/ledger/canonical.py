"""The hashed bytes, format 1. Stored seals and bundles depend on every detail here: see docs/reference/ledger.md."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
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


def encode_columns(columns: Mapping[str, list[Any]]) -> list[bytes]:
    """`encode` for many rows: the same bytes, with each label and month written out only once."""
    written = [_members(f",{_ENCODER.encode(name)}:", columns[name]) for name in sorted(columns)]
    return [f"{{{members[1:]}}}\n".encode() for members in map("".join, zip(*written, strict=True))]


def _members(prefix: str, column: list[Any]) -> Iterable[str]:
    def member(value: Any) -> str:
        return "" if value is None or value is False or value == "" else prefix + _ENCODER.encode(value)

    kinds = set(map(type, column))
    if kinds == {Decimal}:
        return [f'{prefix}"{text}"' for text in _figures(column)]
    if kinds == {int}:
        return [f"{prefix}{value}" for value in column]
    if kinds <= {str, date, bool, type(None)}:  # of these, equal values are written alike
        return map({value: member(value) for value in set(column)}.__getitem__, column)
    return map(member, column)


def _figures(column: list[Decimal]) -> Iterable[str]:
    texts = list(map(str, column))
    if not all(column) or any(letter in "".join(texts) for letter in "Ee"):
        return map(_as_text, column)
    return [text.rstrip("0").rstrip(".") if "." in text else text for text in texts]


def digest(line: bytes) -> str:
    return hashlib.sha256(line).hexdigest()


def fingerprint(line: bytes) -> str:
    return hashlib.sha256(line).hexdigest()[:16]
