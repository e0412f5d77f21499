"""The hashed bytes, format 1. Stored seals and bundles depend on every detail here: see docs/reference/ledger.md."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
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


def row_encoder(names: Sequence[str]) -> Callable[[Mapping[str, Any]], bytes]:
    """`encode` for these columns of many rows: the same bytes, with each label and month written out only once."""
    columns = [(name, f"{_ENCODER.encode(name)}:") for name in sorted(names)]
    written = lru_cache(maxsize=1 << 14, typed=True)(_ENCODER.encode)

    def encode_row(row: Mapping[str, Any]) -> bytes:
        parts = []
        for name, prefix in columns:
            value = row[name]
            kind = type(value)
            if kind is Decimal:
                parts.append(f'{prefix}"{_as_text(value)}"')
            elif kind is int:
                parts.append(f"{prefix}{value}")
            elif not (value is None or value is False or value == ""):
                is_label = kind is date or (kind is str and len(value) < 100)
                parts.append(prefix + (written(value) if is_label else _ENCODER.encode(value)))
        return f"{{{','.join(parts)}}}\n".encode()

    return encode_row


def digest(line: bytes) -> str:
    return hashlib.sha256(line).hexdigest()


def fingerprint(line: bytes) -> str:
    return digest(line)[:16]
