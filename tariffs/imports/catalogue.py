"""Everything that can be imported.

A subject adds to it with an `importing` module, which may define `TABLES`, `claim_file(upload, batch)` for files
that are no table, and `claim_sheet(sheet, batch)` for sheets that no table matches.
"""

from functools import cache
from typing import Any

from registers.imports import register_tables as own
from registers.imports.tables import Table
from registers.subjects import import_modules
from tariffs.imports import mase, portale_indices, portale_offerte, rule_table
from tariffs.imports import tariff_tables as tariff


@cache
def hooks(name: str) -> list[Any]:
    return [getattr(module, name) for module in import_modules("registers", "importing") if hasattr(module, name)]


@cache
def tables() -> dict[str, Table]:
    """Those that users fill in, in the order in which they are read: each may rely on those before it."""
    listed = [
        own.OPERATORS,
        tariff.TERRITORIES,
        own.NETWORKS,
        own.CATEGORIES,
        own.PRODUCTION,
        own.VOLUMES,
        tariff.DECLARED_PRICES,
        tariff.TERMS,
        tariff.INDICES,
        tariff.DRIVERS,
        tariff.MARKET_VALUES,
        rule_table.RULES,
        *(table for added in hooks("TABLES") for table in added),
    ]
    return {table.name: table for table in listed}


def readable_tables() -> list[Table]:
    return [*tables().values(), portale_offerte.PARAMETERS, portale_indices.INDICES, mase.PRICES]
