"""What the closing checks read, in parts that change at different times."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from django.db.models import Q

from registers.doubts.checks import open_doubts
from registers.doubts.doubt import Doubt
from registers.findings.queries import open_findings
from registers.invoices.reconciliation.cells import Cell, cells_of
from registers.invoices.reconciliation.completeness import Completeness, completeness
from reporting.consumption.closing import differing_cells
from reporting.consumption.heat import HeatCell
from reporting.submissions.assumptions import Unverified, unverified_in
from reporting.submissions.checks import Check
from reporting.submissions.disclosure_checks import declarant_check
from reporting.submissions.draft import InvoicedMonths, invoiced_months
from reporting.submissions.energy import energy_differences
from tariffs.method.driver_sources import Sources
from tariffs.method.months import NetworkMonth
from tariffs.results.loading import load_sources
from tariffs.results.years import ComputedYear, Year


class NetworkInspection(NamedTuple):
    network: str
    unverified: Unverified
    energy: list[str]  # where the contracts price another heat
    heat: list[HeatCell]  # where the supply points have


class Background(NamedTuple):
    """What no volume or driver can change."""

    sources: Sources | None
    invoiced: InvoicedMonths
    findings: list[str]  # open, on this year or on the whole register
    declarant: Check


class Inspection(NamedTuple):
    background: Background
    networks: list[NetworkInspection]  # in the order of their codes
    cells: list[Cell]  # as registered and as invoiced
    completeness: Completeness
    doubts: list[Doubt]


def inspect(year: ComputedYear) -> Inspection:
    asked, sources = (year.operator, year.summary.year), load_sources(year.position, year.summary.year)
    return Inspection(
        background_of(year, sources),
        inspect_networks(year, sources),
        cells_of(*asked),
        completeness(*asked),
        open_doubts(*asked),
    )


def background_of(year: Year, sources: Sources | None) -> Background:
    findings = open_findings(year.operator).filter(Q(year=year.summary.year) | Q(year=None))
    return Background(sources, invoiced_months(year), list(map(str, findings)), declarant_check(year))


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
