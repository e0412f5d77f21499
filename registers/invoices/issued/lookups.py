"""Finds rows by many values at once, always through an index.

While an import fills a table its statistics lag behind, and a plain `IN` would read the whole table for every batch.
Once they arrive, a column that is almost always empty seems to match every row: `> ''` tells the planner otherwise.
"""

from collections.abc import Iterable
from typing import TypeVar

from django.db.models import Model

M = TypeVar("M", bound=Model)


def having(model: type[M], operator: str, column: str, values: Iterable[str]) -> list[M]:
    owner = model._meta.get_field("operator").column  # type: ignore[union-attr]
    test = f"{owner} = %s AND {column} = wanted.value AND {column} > ''"
    return _probe(model, "text", list(set(values) - {""}), test, operator)


def by_ids(model: type[M], column: str, ids: Iterable[int]) -> list[M]:
    return _probe(model, "bigint", list(set(ids)), f"{column} = wanted.value")


def _probe(model: type[M], kind: str, wanted: list[str] | list[int], test: str, *more: str) -> list[M]:
    query = (
        f"SELECT found.* FROM unnest(%s::{kind}[]) AS wanted (value), LATERAL"
        f" (SELECT * FROM {model._meta.db_table} WHERE {test} OFFSET 0) AS found"
    )
    return list(model._default_manager.raw(query, [array(wanted), *more])) if wanted else []


def array(values: Iterable[object]) -> str:
    """As PostgreSQL reads an array. The driver would take ten times as long over it, value by value."""
    quoted = [str(value).replace("\\", "\\\\").replace('"', '\\"') for value in values]
    return '{"' + '","'.join(quoted) + '"}' if quoted else "{}"
