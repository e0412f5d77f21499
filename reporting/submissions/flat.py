"""A submission as the one table of its CSV file."""

from collections.abc import Iterator
from typing import Any

from reporting.disclosure.tables import sections
from reporting.exports.tables import Column, Table
from reporting.submissions.columns import columns_by_key, value_of
from tariffs.method.arithmetic import CENT_PLACES

_LEVELS = {
    "departures": "scostamento",
    "own_figures": "dato_proprio",
    "exclusions": "esclusione",
    "bridge": "raccordo",
    "completeness": "completezza",
    "unshipped_values": "valore_non_fornito",
}


def flat_table(content: dict[str, Any]) -> Table:
    """One table for three levels: the operator, each network, each network's months. Then the disclosures."""
    columns = {
        "level": Column("livello", ""),
        "operator": Column("partita_iva", ""),
        "year": Column("anno", ""),
        "rectification": Column("rettifica", ""),
        **columns_by_key(),
        "VS": Column.number("vincolo_salvaguardia_eur", "", CENT_PLACES),
        "deductions": Column.number("detrazioni_eur", "", CENT_PLACES),
        "net_excess": Column.number("eccedenza_eur", "", CENT_PLACES),
        "receipt": Column("ricevuta", ""),
        "item": Column("voce", ""),
        "detail": Column("dettaglio", ""),
        "amount": Column.number("importo_eur", "", CENT_PLACES),
    }
    whose = {key: content[key] for key in ("operator", "year", "rectification")}
    # Out of scope (Art. 2.2) there is no excess, and this table has no column to say that it does not count.
    total = content if content["in_scope"] else {**content, "net_excess": None}
    rows = [
        {**total, "level": "esercente", "name": content["operator_name"], "receipt": " ".join(content["receipt"])},
        *({**whose, **row, "level": "rete"} for row in content["networks"]),
        *({**whose, **row, "level": "mese"} for row in content["months"]),
        *({**whose, **row} for row in _disclosed(content)),
    ]
    return Table(
        "",
        list(columns.values()),
        ([value_of(column, row.get(key)) for key, column in columns.items()] for row in rows),
    )


def _disclosed(content: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Their euros have a column of their own, so that summing the others still gives the Art. 11.2 figures."""
    for code, table, _if_empty in sections(content):
        for item, *cells in table.rows:
            amount = cells.pop() if table.columns[-1].figure else None
            parts = (f"{column.label}: {cell}" for column, cell in zip(table.columns[1:], cells, strict=False) if cell)
            yield {
                "level": _LEVELS[code],
                "item": item,
                "detail": "; ".join(parts),
                "amount": None if amount == "" else amount,
            }
