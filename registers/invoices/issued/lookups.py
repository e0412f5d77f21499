"""Finds rows by many values at once, always through an index.

While an import fills a table its statistics lag behind, and a plain `IN` would read the whole table for every batch.
Once they arrive, a column that is almost always empty seems to match every row: `> ''` tells the planner otherwise.
"""

from collections.abc import Iterable

from registers.ledger.models import F


def having(model: type[F], operator: str, column: str, values: Iterable[str]) -> list[F]:
    wanted = list(set(values) - {""})
    query = (
        "SELECT found.* FROM unnest(%s::text[]) AS wanted (value), LATERAL"
        f" (SELECT * FROM {model._meta.db_table} WHERE operator_id = %s AND {column} = wanted.value AND {column} > ''"
        " OFFSET 0) AS found"
    )
    return list(model.objects.raw(query, [wanted, operator])) if wanted else []
