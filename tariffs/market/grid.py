"""A year's holes as a table to type or paste into: a row for each month, a column for each series or bracket."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right, access_of
from registers.formats import month_name, number
from registers.ledger.models import Fact
from registers.masterdata.models import Territory
from registers.pages.grid import Grid
from registers.pages.parameters import link, way_back
from registers.pages.slots import Figure, Row, Slot
from tariffs.market.coverage import coverage, territories_of
from tariffs.market.loading import load_market
from tariffs.market.models import MarketValue, bracket
from tariffs.market.names import series_name
from tariffs.method.market import Bracket
from tariffs.method.series import SERIES
from tariffs.rules.queries import current_rules

_WHOLE = (Bracket(Decimal(0), None, Decimal(0)),)


class Hole(NamedTuple):
    """A series in one place, and the months that it lacks there."""

    code: str
    zone: str
    user_class: str
    months: list[date]

    @property
    def unit(self) -> str:
        """As ARERA prints it."""
        series = SERIES[self.code]
        return "€/Smc" if series.part == "energy" else series.units[0]

    @property
    def name(self) -> str:
        return " · ".join(filter(None, (series_name(self.code), self.zone, self.user_class)))

    def slot(self, month: date) -> Slot | None:
        place = {"series": self.code, "zone": self.zone, "user_class": self.user_class, "unit": self.unit}
        fixed = {**place, "first_month": month, "last_month": month}
        return Slot(fixed, f"{self.name}, {month_name(month)}") if month in self.months else None


class ValuesGrid(Grid):
    """Each slot is one month's schedule, with a box for each of `brackets`."""

    def __init__(self, holes: Sequence[Hole], brackets: Sequence[Bracket], source: str) -> None:
        self.brackets, self.source = brackets, source
        months = sorted({month for hole in holes for month in hole.months})
        rows = [Row([month_name(month)], [hole.slot(month) for hole in holes]) for month in months]
        figures = [Figure(str(item.above_smc), _bracket_label(item)) for item in brackets]
        headings = [f"{hole.name} ({hole.unit})" for hole in holes]
        super().__init__(MarketValue, None, figures, [_("Mese")], rows, (), headings)

    def _fact(self, slot: Slot, values: list[Decimal]) -> Fact:
        brackets = [bracket(value, *item[:2]) for value, item in zip(values, self.brackets, strict=False)]
        fact = MarketValue(**slot.fixed, brackets=brackets, source=self.source)
        fact.place = slot.key
        return fact


def _bracket_label(item: Bracket) -> str:
    if item.up_to_smc is not None:
        return _("Fino a %(smc)s Smc") % {"smc": number(item.up_to_smc)}
    return _("Oltre %(above)s Smc") % {"above": number(item.above_smc)} if item.above_smc else _("Valore")


def holes_of(year: int, territories: Sequence[Territory]) -> list[Hole]:
    """Without the gas taxes, whose brackets are each region's own: they have the form of their series."""
    market, found = load_market(date(year, 1, 1), date(year, 12, 1)), []
    for row in coverage(market, year, current_rules(year).get(year), territories):
        if row.series.part == "tax" or not (row.needed or row.code == "GS"):
            continue
        months: dict[str, list[date]] = {}
        for at in row.months:
            for zone in ("",) * bool(at.holes) if row.series.national else at.holes:
                months.setdefault(zone, []).append(at.month)
        found += [Hole(row.code, zone, row.user_class, lacking) for zone, lacking in months.items()]
    return found


def _tables(holes: list[Hole]) -> dict[str, tuple[list[Hole], Sequence[Bracket]]]:
    """The series with one figure share a table, under "". One that has come in brackets so far has its own."""
    known = MarketValue.objects.current(None).filter(series__in={hole.code for hole in holes}).order_by("first_month")
    shapes = {value.series: value.schedule().brackets for value in known if len(value.brackets) > 1}
    flat = [hole for hole in holes if hole.code not in shapes]
    own = {hole.name: ([hole], shapes[hole.code]) for hole in holes if hole.code in shapes}
    return {"": (flat, _WHOLE), **own} if flat else {**own}


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def market_grid(request: HttpRequest, year: int) -> HttpResponse:
    """For the territories in the query string, else those of the user's networks, else all."""
    names = request.GET.getlist("territory") or territories_of(access_of(request).operators)
    territories = [row for row in Territory.objects.current(None) if not names or row.name in names]
    tables = _tables(holes_of(year, territories))
    shown = request.GET.get("table", "")
    shown = shown if shown in tables else next(iter(tables), "")
    source = request.POST.get("source", "").strip()
    page: dict[str, Any] = {"year": year, "source": source, "back": way_back(request, link("market", year))}
    if tables:
        grid = ValuesGrid(*tables[shown], source or "?")
        if request.method == "POST" and "trial" not in request.POST and not source:
            grid.errors.append(_("Indica la fonte dei valori."))
        if grid.save(request):
            return redirect(request.get_full_path())
        page |= {"grid": grid, "tables": list(tables), "shown": shown}
    return render(request, "market/grid.html", page)
