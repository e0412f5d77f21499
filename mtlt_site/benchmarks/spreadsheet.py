"""The peer: a sheet with one row a cell and the method's formulas, which LibreOffice loads, calculates and writes."""

import csv
import shutil
from decimal import Decimal
from pathlib import Path

import xlsxwriter

from mtlt_site.benchmarks import processes
from mtlt_site.benchmarks.invented import VAT
from registers.ledger.position import Position
from tariffs.method.boilers import GasPrice
from tariffs.results.years import compute_year

# Inputs in A-H: CMEM, γ, the other components in €/GJ, fuel VAT, heat VAT, emissions, cpm, Q.
_FORMULAS = (
    "=B{row}*A{row}+(1-B{row})*MIN(A{row},{CMEM_max})+C{row}",
    "=ROUND(({GJ_MWh}*I{row}/({kg}*{eta_g})*(100+D{row})/(100+E{row})+{cg}+MIN(({eg}-F{row})*{D_CO2},{ag_max}))*G{row},6)",
    "=ROUND(J{row}*H{row},2)",
)


def write_sheet(path: str, year: int) -> None:
    """Prints our VR. The sheet is given the gas bill ready made, and no stored results."""
    computed = compute_year(Position.at(VAT), year)
    constants = {symbol: constant.value for symbol, constant in computed.summary.rules.constants.items()}
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for row, (volume, cost, _cap) in enumerate(computed.cells):
            boiler, terms = cost.boiler, cost.terms
            if not (boiler and boiler.environment and terms and isinstance(price := boiler.price, GasPrice)):
                raise ValueError(f"{volume} has no gas price")
            gas = (
                price.cmem_eur_gj,
                price.mix.gamma,
                price.others_eur_gj,
                terms.fuel_vat_percent,
                terms.heat_vat_percent,
            )
            sheet.write_row(row, 0, (*gas, boiler.environment.emissions_kg_mwh, terms.cpm, volume.heat_mwh))
            for column, formula in enumerate(_FORMULAS, 8):
                sheet.write_formula(row, column, formula.format(row=row + 1, **constants), None, "")
    print(computed.summary.totals.cap_eur)


def program() -> str | None:
    return shutil.which("soffice") or shutil.which("libreoffice")


def recalculate(sheet: Path) -> processes.Run:
    """Written as CSV, which is LibreOffice's quickest."""
    profile = f"-env:UserInstallation={(sheet.parent / 'profile').as_uri()}"
    return processes.run(
        [str(program()), profile, "--headless", "--convert-to", "csv", "--outdir", sheet.parent, sheet]
    )


def its_total(sheet: Path) -> Decimal:
    with sheet.with_suffix(".csv").open() as rows:
        return sum((Decimal(row[-1].replace(",", ".")) for row in csv.reader(rows)), Decimal(0))
