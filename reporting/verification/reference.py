"""What the release ships, in the form in which the checker reads rows."""

import json
from functools import cache
from typing import Any

from registers.ledger import canonical
from tariffs import shipped


@cache
def shipped_lines() -> bytes:
    return b"".join(canonical.encode({"table": fact.table(), **fact.values()}) for fact in shipped.facts())


def shipped_rows() -> list[dict[str, Any]]:
    return list(map(json.loads, shipped_lines().splitlines()))
