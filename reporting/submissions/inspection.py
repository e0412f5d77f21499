"""What the closing checks find by going through a year's cells, network by network."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from registers.doubts.checks import open_doubts
from registers.doubts.doubt import Doubt
from registers.invoices.reconciliation.cells import Cell, cells_of
from reporting.consumption.closing import differing_cells
from reporting.consumption.heat import HeatCell
from reporting.submissions.assumptions import Unverified, unverified_in
from reporting.submissions.energy import energy_differences
from tariffs.method.driver_sources import Sources
from tariffs.method.months import NetworkMonth
from tariffs.results.loading import load_sources
from tariffs.results.years import ComputedYear


class NetworkInspection(NamedTuple):
    network: str
    unverified: Unverified
    energy: list[str]  # where the contracts price another heat
    heat: list[HeatCell]  # where the supply points have


class Inspection(NamedTuple):
    networks: list[NetworkInspection]  # in the order of their codes
    sources: Sources | None
    cells: list[Cell]  # as registered and as invoiced
    doubts: list[Doubt]


def inspect(year: ComputedYear) -> Inspection:
    asked, sources = (year.operator, year.summary.year), load_sources(year.position, year.summary.year)
    return Inspection(inspect_networks(year, sources), sources, cells_of(*asked), open_doubts(*asked))


def inspect_networks(
    year: ComputedYear, sources: Sources | None, networks: set[str] | None = None
) -> list[NetworkInspection]:
    months: dict[str, list[NetworkMonth]] = defaultdict(list)
    for month in year.months:
        if networks is None or month.totals.network in networks:
            months[month.totals.network].append(month)
    heat: dict[str, list[HeatCell]] = defaultdict(list)
    for cell in differing_cells(year, sources, networks):
        heat[cell.network].append(cell)
    parts = ((code, replace(year, months=months[code])) for code in sorted({*months, *heat}))
    return [
        NetworkInspection(code, unverified_in(own), list(energy_differences(own)), heat[code]) for code, own in parts
    ]
