"""The hashed bytes, format 1. Stored seals and bundles depend on every detail here: see docs/ledger.md."""

import hashlib
import json
from collections.abc import Mapping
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


def digest(line: bytes) -> str:
    return hashlib.sha256(line).hexdigest()


def fingerprint(line: bytes) -> str:
    return digest(line)[:16]
