"""What an exporter yields: columns and rows. `csv_file`, `xlsx_file` and `pdf_file` write them, each safely."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Self

# A `str` is always text, whatever it looks like. Pass a month as `iso_month(month)`.
Plain = str | Decimal | int | bool | date | None


class Formula(NamedTuple):
    """Live in a workbook, its `value` elsewhere. `{key}` is that column's cell in the same row. No user's text."""

    text: str
    value: Plain
    places: int | None = None  # in place of the column's


class Figure(NamedTuple):
    value: Decimal | None
    places: int | None = None  # in place of the column's


class Given(Figure):
    """A figure that formulas start from, which a workbook marks as an input."""


Value = Plain | Formula | Figure


class Column(NamedTuple):
    key: str  # the CSV header: public, and the same in every language
    label: str
    figure: bool = False
    places: int | None = None  # decimals shown; `None` for those that the value needs
    wide: bool = False  # holds names or sentences

    @classmethod
    def number(cls, key: str, label: str, places: int | None = None) -> Self:
        return cls(key, label, True, places)

    def places_of(self, value: Value) -> int | None:
        own = value.places if isinstance(value, Formula | Figure) else None
        return self.places if own is None else own


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Value]]
    caption: str = ""
    total: Sequence[Value] = ()  # a closing row, which a CSV file leaves out

    def only(self, *keys: str) -> Self:
        """For a CSV or PDF file: a formula may read a column that is left out."""
        places = {column.key: place for place, column in enumerate(self.columns)}
        kept = [places[key] for key in keys]
        return replace(
            self,
            columns=[self.columns[place] for place in kept],
            rows=[[row[place] for place in kept] for row in self.rows],
            total=self.total and [self.total[place] for place in kept],
        )


def plain(value: Value) -> Plain:
    return value.value if isinstance(value, Formula | Figure) else value
