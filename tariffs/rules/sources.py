"""The rule sets that the release ships, and what a constant may cite once it differs from them."""

import tomllib
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

Constants = dict[str, dict[str, str]]

CHANGED = "Modificata in questa installazione"  # stored, so never translated
_LONGEST_SOURCE = 300


@cache
def shipped_years() -> dict[int, dict[str, Any]]:
    """Each with all its constants, the inherited ones too. Shared: copy before changing."""
    years, constants = {}, Constants()
    for year in tomllib.loads((Path(__file__).parents[1] / "data" / "rule_sets.toml").read_text("utf-8"))["year"]:
        constants = {
            symbol: {**constant, "status": year["inherited_status"]}
            for symbol, constant in constants.items()
            if symbol not in year.get("without", ())
        }
        for symbol, constant in year.get("constants", {}).items():
            constants[symbol] = {"source": year["source"], "status": year["status"], **constant}
        years[year["year"]] = {**year, "constants": constants}
    return years


def truly_cited(year: int, basis: str, constants: Constants) -> Constants:
    """A constant that differs from the shipped one loses that one's source and status, and gets them back with it."""
    shipped = shipped_years().get(year, {}).get("constants", {})
    return {
        symbol: _cited(item, shipped[symbol], basis) if symbol in shipped else item
        for symbol, item in constants.items()
    }


def _cited(item: dict[str, str], shipped: dict[str, str], basis: str) -> dict[str, str]:
    source = item["source"]
    if Decimal(item["value"]) == Decimal(shipped["value"]):
        return (
            {**item, "source": shipped["source"], "status": shipped["status"]} if source.startswith(CHANGED) else item
        )
    if not source.startswith(CHANGED):
        source = CHANGED if source in (shipped["source"], basis) else f"{CHANGED}; fonte indicata: {source}"
    return {**item, "source": source[:_LONGEST_SOURCE], "status": "changed"}
