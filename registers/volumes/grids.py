"""Heat and revenue laid out for typing: a month of every network, or a network's twelve months."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from registers.dated import in_force, in_service
from registers.formats import month_name, number
from registers.masterdata.models import Category, Network, versions_by_code
from registers.months import add_months, months_of
from registers.pages.grid import Grid
from registers.pages.slots import Figure, Row, Shown, Slot
from registers.volumes.models import Volume

HEAT_PLACES, REVENUE_PLACES = 3, 2

Cell = tuple[str, str]  # network and category


class VolumeGrids:
    """The caller adds each row's results: what the figures are worth is for the layers above to say."""

    def __init__(self, operator: str, year: int) -> None:
        self.operator, self.year, self.months = operator, year, months_of(year)
        self.categories = {
            code: versions
            for code, versions in versions_by_code(Category, operator).items()
            if in_force(versions, self.months[-1])
        }
        self.networks = {
            code: versions
            for code, versions in versions_by_code(Network, operator).items()
            if any(in_service(versions, month) for month in self.months)
        }
        self.volumes = Volume.objects.current(operator)

    def of_month(self, month: date, used: Mapping[str, Collection[str]], *, thorough: bool) -> Grid:
        """`used`: the categories that each network has that year. The others start hidden.

        So do those with no heat in a few close months, or if `thorough` in any within a year.
        """
        around = [add_months(month, step) for step in (range(-12, 13) if thorough else (-12, -1, 1))]
        lacking = [code for code in self.networks if self.categories.keys() - used.get(code, ())]
        heated = self.volumes.filter(network__in=lacking, month__in=around, heat_mwh__gt=0)
        others = set(heated.values_list("network", "category"))
        stored, rows, name = list(self.volumes.filter(month=month)), [], month_name(month)
        excluded = set()
        for code, versions in self.networks.items():
            if network := in_service(versions, month):
                label = f"{code} · {network.name}"
                if network.excluded:
                    excluded.add(code)
                    label = _("%(network)s (esclusa)") % {"network": label}
                usual = {*used.get(code, ()), *(other for other in self.categories if (code, other) in others)}
                for category, dated in self.categories.items():
                    if version := in_force(dated, month):
                        slot = _slot((code, category), month, name)
                        spare = bool(usual) and category not in usual
                        rows.append(Row([label, f"{category} · {version.name}"], [slot], spare=spare))
        totals = _totals([volume for volume in stored if volume.network not in excluded])
        return self._grid([_("Rete"), _("Categoria")], rows, stored, totals=totals)

    def of_network(self, network: str, focus: date | None = None) -> Grid:
        own = self.volumes.filter(network=network)
        stored, rows = list(own.filter(month__year=self.year)), []
        for month in self.months:
            served, name = in_service(self.networks[network], month), month_name(month)
            slots = [
                _slot((network, category), month, name) if served and in_force(versions, month) else None
                for category, versions in self.categories.items()
            ]
            rows.append(Row([name], slots, focus=month == focus))
        headings = [f"{code} · {versions[-1].name}" for code, versions in self.categories.items()]
        totals = [total for code in self.categories for total in _totals([v for v in stored if v.category == code])]
        return self._grid([_("Mese")], rows, stored, slot_headings=headings, totals=totals)

    def _grid(self, headings: list[str], rows: list[Row], stored: list[Volume], **more: Any) -> Grid:
        figures = [
            Figure("heat_mwh", _("Calore (MWh)"), HEAT_PLACES),
            Figure("revenue_eur", _("Ricavi (€)"), REVENUE_PLACES),
        ]
        return Grid(Volume, self.operator, figures, headings, rows, stored, **more)


def _slot(cell: Cell, month: date, name: str) -> Slot:
    fixed = {"network": cell[0], "category": cell[1], "month": month}
    return Slot(fixed, " · ".join((*cell, name)))


def _totals(volumes: Sequence[Volume]) -> list[Shown]:
    heat, revenue = sum(v.heat_mwh for v in volumes), sum(v.revenue_eur for v in volumes)
    return [
        Shown(number(heat if volumes else None, HEAT_PLACES)),
        Shown(number(revenue if volumes else None, REVENUE_PLACES)),
    ]
