"""Reads a column of months or of days, in the light of all its cells."""

from collections.abc import Callable, Collection
from datetime import date, timedelta

from django.utils.translation import gettext as _

from registers.imports import dates
from registers.imports.cells import Cell, Unreadable, Yearless, shown
from registers.imports.notation import Notation

_FIRST_SHORT_YEAR = 20  # no month before 2020 is typed as gen-19 today


class Moments:
    def __init__(self, cells: Collection[Cell], notation: Notation, say: Callable[[str, Cell], None]) -> None:
        self.say = say
        self.month_first = notation.month_first(for_months=True)
        self.day_month_first = notation.month_first(for_months=False)
        timed = [cell for cell in cells if dates.has_time(cell)]
        self.in_utc = bool(timed) and all(map(dates.after_utc_midnight, timed))
        written = {found for found in map(dates.parse, cells) if found and found.day}
        self.daily = len({(found.year, found.month) for found in written}) < len(written) or any(
            map(dates.ends_of, cells)
        )
        self.days_are_years = _days_are_years(written) and not (timed and self.in_utc)

    def day(self, cell: Cell) -> date:
        return self._shifted(cell) or dates.read_date(cell, month_first=self.day_month_first, needs_day=True)

    def month(self, cell: Cell, year: int | None = None) -> date:
        if year and (month := dates.month_number(cell)):
            return date(year, month, 1)
        if ends := dates.ends_of(cell):
            return self._spanned(cell, *ends)
        day = self._shifted(cell) or dates.read_date(cell, month_first=self.month_first)
        if self.days_are_years and day.day >= _FIRST_SHORT_YEAR and year != day.year:
            return self._mistyped(cell, day)
        if year and day.year != year:
            raise Unreadable(_("«%(text)s» non cade nell’anno della riga.") % {"text": shown(cell)})
        if 1 not in (day.day, (day + timedelta(1)).day):
            self.say(_("«%(text)s» e le altre date a metà mese valgono per il loro mese intero."), cell)
        elif self.month_first:
            self.say(_("«%(text)s» e le altre date sono lette all’americana, con il mese prima del giorno."), cell)
        return day.replace(day=1)

    def _shifted(self, cell: Cell) -> date | None:
        if day := self.in_utc and dates.after_utc_midnight(cell):
            self.say(_("«%(text)s» e le altre date sono in UTC: in Italia è la mezzanotte del giorno dopo."), cell)
        return day or None

    def _spanned(self, cell: Cell, first: str, last: str) -> date:
        months = {dates.read_date(end, month_first=self.day_month_first).replace(day=1) for end in (first, last)}
        if len(months) > 1:
            raise Unreadable(_("«%(text)s» copre più mesi: serve una riga per ogni mese.") % {"text": shown(cell)})
        return months.pop()

    def _mistyped(self, cell: Cell, day: date) -> date:
        if isinstance(cell, Yearless):
            self.say(_("Excel ha preso per giorni gli anni dei mesi: una data come 25-gen è letta gennaio 2025."), cell)
            return date(2000 + day.day, day.month, 1)
        message = _("«%(text)s» può essere il mese %(month)s che Excel ha preso per un giorno: scrivi il mese così.")
        raise Unreadable(message % {"text": shown(cell), "month": f"20{day.day}-{day.month:02}"})


def _days_are_years(written: set[dates.Written]) -> bool:
    """Typing gen-25 gives the 25th of January of the current year: all the dates then share that year."""
    years, days = {found.year for found in written}, {found.day or 0 for found in written} - {1}
    if len(years) != 1 or not days:
        return False
    current = years.pop() - 2000
    return days != {current} and all(_FIRST_SHORT_YEAR <= day <= min(current, 27) for day in days)
