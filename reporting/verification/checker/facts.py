"""The facts in force, read from the hashed rows."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any

from reporting.verification.checker.basics import Row, dated

# The columns that identify a fact. Of the rows that share them, the one with the highest id is in force.
KEYS = {
    "tariffs.ruleset": "year",
    "tariffs.ruleformula": "year area",
    "tariffs.marketvalue": "series zone user_class first_month last_month",
    "registers.territory": "name",
    "registers.network": "code valid_from",
    "registers.category": "code valid_from",
    "registers.production": "network year",
    "registers.volume": "network category month",
    "tariffs.operatorreadings": "from_year",
    "tariffs.declaredgamma": "network year",
    "tariffs.declaredprice": "network month kind excise_class",
    "tariffs.term": "contract_type name valid_from",
    "tariffs.indexvalue": "name month",
    "tariffs.driver": "network category month contract_type charge",
    "tariffs.grantedcoefficient": "network year",
    "tariffs.safeguardchoice": "year",
    "registers.operatorprofile": "valid_from",
    "reporting.deduction": "excess_year year",
    "reporting.submission": "year number",
    "reporting.signedreturn": "year number",
    "tariffs.driversource": "network category year",
    # A customer's code is not hashed: its salted digest stands for it, and for the rest of a rule's key.
    "registers.consumption": "private_digest year",
    "registers.pointrule": "private_digest",
}


class Facts:
    """A value that is missing raises `LookupError`."""

    def __init__(self) -> None:
        self.latest: dict[str, dict[tuple[Any, ...], Row]] = defaultdict(dict)
        self.cached: Any = cache(lambda method, *arguments: method(*arguments))

    def noting(self, rows: Iterable[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
        for table, line in rows:
            if columns := KEYS.get(table):
                row = json.loads(line)
                key = tuple(row.get(column, "") for column in columns.split())
                self.latest[table].pop(key, None)
                if not row.get("withdrawn"):
                    self.latest[table][key] = row
            yield table, line

    def rows(self, table: str, *first_of_key: Any) -> list[Row]:
        return [row for key, row in self.latest[table].items() if key[: len(first_of_key)] == first_of_key]

    def row(self, table: str, *key: Any) -> Row:
        return self.latest[table].get(key, {})

    def rules(self, year: int) -> dict[str, Fraction]:
        return {name: Fraction(item["value"]) for name, item in self.row("tariffs.ruleset", year)["constants"].items()}

    def network(self, code: str, month: str) -> Row:
        row = dated(self.cached(self.rows, "registers.network", code), month) or {}
        return row if month <= row.get("valid_to", month) else {}

    def mix(self, network: str, year: int) -> tuple[Fraction, Row]:
        if row := self.row("registers.production", network, year - 1):
            return Fraction(row["gas_mwh"]) / Fraction(row["total_mwh"]), row
        row = self.row("tariffs.declaredgamma", network, year)
        return Fraction(row["gamma"]), row

    def user(self, code: str, month: str) -> tuple[Row, Row, str]:
        """A category, the operator's readings, and the excise class that follows from both."""
        year, usual = int(month[:4]), {"local_pcs": True, "category_gas_vat": True, "excise": "rule_set"}
        chosen = [row for row in self.rows("tariffs.operatorreadings") if row["from_year"] <= year]
        readings = max(chosen, key=lambda row: row["from_year"], default=usual)
        category = dated(self.rows("registers.category", code), month) or {}
        by_rule = readings["excise"] == "rule_set" and self.row("tariffs.ruleset", year).get("excise_by_category")
        return category, readings, category["gas_excise"] if by_rule or readings["excise"] == "category" else "civile"

    def exists(self, network: str, category: str, month: str) -> bool:
        in_use = self.network(network, month) and dated(self.cached(self.rows, "registers.category", category), month)
        return bool(in_use and self.row("tariffs.ruleset", int(month[:4])))

    def counted(self, table: str, year: int) -> Iterator[Row]:
        """Art. 2.3."""
        for row in self.latest[table].values():
            network = row["month"][:4] == str(year) and self.network(row["network"], row["month"])
            if network and not network.get("excluded"):
                yield row
