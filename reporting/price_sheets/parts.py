"""What a laid-out publication is made of."""

from datetime import date
from typing import NamedTuple

from registers.formats import month_short
from registers.months import from_iso_month
from reporting.exports.tables import Column, Table
from reporting.price_sheets.content import Content


class TextTable(Table):
    def cells(self) -> list[list[tuple[Column, object]]]:
        """For a template, which cannot pair a row with the columns."""
        return [list(zip(self.columns, row, strict=True)) for row in self.rows]

    def total_cells(self) -> list[tuple[Column, object]]:
        return list(zip(self.columns, self.total, strict=False))


class OfferLayout(NamedTuple):
    title: str
    prices: Table
    method: list[Table]


class Section(NamedTuple):
    title: str
    lead: str
    tables: list[Table]
    notes: list[str]
    is_annex: bool = False


def bounds(content: Content) -> tuple[date, date]:
    return from_iso_month(content["first_month"]), from_iso_month(content["last_month"])


def span(first: date, last: date) -> str:
    return month_short(first) if first == last else f"{month_short(first)}–{month_short(last)}"
