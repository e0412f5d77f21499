"""Where the official files are published, and which of them hold the values that a year lacks."""

import os
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from registers.masterdata.models import Territory
from tariffs.imports import download, portale_offerte
from tariffs.market.coverage import coverage
from tariffs.market.loading import load_market
from tariffs.method.rules import Rules
from tariffs.method.series import SERIES

PORTALE_ADDRESS = (
    "https://www.ilportaleofferte.it/portaleOfferte/resources/opendata/csv/parametriML/"
    "{year}_{month}/PO_Parametri_Mercato_Libero_G_{day}.csv"
)
MASE_ADDRESS = "https://sisen.mase.gov.it/dgsaie/api/v1/monthly-prices/3/export?format=CSV&lang=it"

_MID_MONTH = 15  # the Portale has a file a day, and may take a few to catch up with a new month's rates
_AFTER_THE_MONTH = ("CMEM", "GASOLIO")  # averages, published once the month is over
_IN_WORKBOOK = {code for code, series in SERIES.items() if series.part in ("energy", "fixed", "variable")} - {"GS"}


class Need(NamedTuple):
    """In the order of `Market.find`."""

    series: str
    month: date
    zone: str
    user_class: str


class OfficialFile(NamedTuple):
    publisher: str
    name: str
    address: str
    needs: frozenset[Need]  # what it should bring


def needs_of(
    rules: Rules, territories: Sequence[Territory], today: date, *, without_gas: bool, with_gs: bool = False
) -> Iterator[Need]:
    """What a year lacks that should be published by now. `territories` are those of the networks with gas."""
    market = load_market(date(rules.year, 1, 1), date(rules.year, 12, 1))
    this_month = today.replace(day=1)
    for row in coverage(market, rules.year, rules, territories):
        served = without_gas if row.series.part == "fuel" else bool(territories)
        if served and (row.needed or (with_gs and row.code == "GS")):
            for at in row.months:
                if at.month < this_month or (at.month == this_month and row.code not in _AFTER_THE_MONTH):
                    yield from (Need(row.code, at.month, zone, row.user_class) for zone in at.holes)


def files_for(needs: Iterable[Need], today: date) -> list[OfficialFile]:
    """ARERA's first, since one of its workbooks holds a whole year."""
    wanted = set(needs)
    in_workbook = {need for need in wanted if need.series in _IN_WORKBOOK}
    in_portale = {need for need in wanted if portale_offerte.gives(need.series, need.zone)}
    files = [_workbook(year, in_workbook) for year in sorted({need.month.year for need in in_workbook})]
    files += [_parameters(month, today, in_portale) for month in sorted({need.month for need in in_portale})]
    if oil := frozenset(need for need in wanted if need.series == "GASOLIO"):
        address = os.environ.get("MTLT_MASE_URL") or MASE_ADDRESS
        files.append(OfficialFile("MASE", "monthly_prices_3.csv", address, oil))
    return files


def _workbook(year: int, needs: set[Need]) -> OfficialFile:
    own = frozenset(need for need in needs if need.month.year == year)
    return OfficialFile("ARERA", f"G{year}_stv.xlsx", download.workbook_address(year), own)


def _parameters(month: date, today: date, needs: set[Need]) -> OfficialFile:
    day = f"{min(month.replace(day=_MID_MONTH), today):%Y%m%d}"
    address = os.environ.get("MTLT_PORTALE_URL") or PORTALE_ADDRESS
    for name, text in (("year", month.year), ("month", month.month), ("day", day)):
        address = address.replace(f"{{{name}}}", str(text))
    own = frozenset(need for need in needs if need.month == month)
    return OfficialFile("Portale Offerte", f"PO_Parametri_Mercato_Libero_G_{day}.csv", address, own)
