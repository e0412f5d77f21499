"""The workbook's formulas, worked out by LibreOffice with no stored value to lean on."""

from datetime import date
from decimal import Decimal

import pytest

from registers.ledger.position import Position
from registers.masterdata.models import Production
from reporting.excess.models import Deduction
from reporting.exports.register.as_workbook import register_workbook
from tariffs.contracts.models import Driver, GrantedCoefficient, IndexValue, SafeguardChoice, Term
from tariffs.market.models import MarketValue, bracket
from tariffs.results.years import compute_year
from tariffs.rules.models import DeclaredGamma, DeclaredPrice, RuleSet
from tests.support.register import (
    OCTOBER,
    OTHER_VAT,
    category,
    market_value,
    network,
    production,
    put,
    small_operator,
    volume,
)
from tests.support.rules import every_kind_of_row
from tests.support.workbooks import captioned_rows, read_workbook, recalculated

SEPTEMBER = date(2026, 9, 1)
OIL = {"PCI_o": "9.9", "eta_o": "0.85", "co": "12", "eo": "300", "D_CO2_o": "0.065", "ao_max": "9", "Po_max": "1100"}


def register(vat, year):
    return compute_year(Position.at(vat), year)


def headline(book, symbol):
    row = next(row for row in captioned_rows(book.worksheets[0]) if row["Simbolo"].value == symbol)
    return Decimal(f"{row['Valore'].value:.2f}")


def add_constants(**values):
    """Invented for the test."""
    rules = RuleSet.objects.current(None).get(year=2026)
    added = {
        name: {"value": value, "article": "6.1", "source": "Prova", "status": "text"} for name, value in values.items()
    }
    put(rules.revised(constants={**rules.constants, **added}), reason="prova")


def operator_with_every_kind_of_price():
    """Oil under a ceiling, each declared price, a declared γ, other units, half cents, and a cell with no CE."""
    vat = small_operator(OTHER_VAT)
    own = {"operator_id": vat, "source": "Prova"}
    add_constants(**OIL, ag_min="0")
    put(
        network("=R*", vat, area="non metanizzata"),
        network("r1", vat, pcs_gj_smc=Decimal("0.039")),
        category("USO", vat, gas_vat_percent=Decimal(10), gas_excise="industriale"),
        category("ND", vat, non_domestic=True),
        production("=R*", vat=vat),
        DeclaredGamma(
            operator_id=vat,
            network="r1",
            year=2026,
            gamma=Decimal("0.4"),
            emissions_kg_mwh=Decimal(300),
            justification="Progetto",
        ),
        market_value("GASOLIO", "1.31", "€/l"),
        market_value("IVA_GASOLIO", "22", "%", SEPTEMBER, OCTOBER),
        market_value("CMEM", "71.3", "€/MWh", SEPTEMBER),
        market_value("QT", "9.1", "c€/Smc", SEPTEMBER),
        DeclaredPrice(**own, network="=R*", month=SEPTEMBER, kind="oil", value=Decimal(1050)),
        DeclaredPrice(**own, network="R1", month=SEPTEMBER, kind="gas", value=Decimal("25.5")),
        DeclaredPrice(**own, network="r1", month=OCTOBER, kind="other_components", value=Decimal("13.2")),
        *(
            volume(heat, "600000", month, code, name, vat)
            for code in ("R1", "r1", "=R*")
            for month in (SEPTEMBER, OCTOBER)
            for name, heat in (("DOM", "5000"), ("TER", "2500"), ("USO", "-5000"), ("ND", "700"))
        ),
        volume(month=date(2026, 12, 1), vat=vat),
        reason="prova",
    )
    return vat


def with_own_formulas_and_every_kind_of_term(vat):
    def term(name, formula, unit="", **more):
        return Term(operator_id=vat, contract_type="T", name=name, formula=formula, unit=unit, **more)

    cell = {"operator_id": vat, "network": "r1", "category": "DOM", "contract_type": "T", "quantity": Decimal(900)}
    put(
        *every_kind_of_row(),
        term("quota", "=se(CMEM > 5; CE * 75%; assente) + min(ACCISA; CMEM < 1) - prec(CMEM) / -2", "€/MWh"),
        term("catena", "prec(catena) * 1,01 + gas", "€/MWh", valid_from=date(2001, 1, 1), initial_value=Decimal(1)),
        term("gas", "0,5", valid_from=date(1990, 1, 1)),
        term("gas", "arrotonda(PSV / 7; 3)", valid_from=OCTOBER),
        IndexValue(operator_id=vat, name="PSV", month=OCTOBER, value=Decimal(55), unit="c€/Smc", raw_gas=True),
        *(Driver(**cell, month=OCTOBER, charge=charge) for charge in ("quota", "catena")),
    )
    year = register(vat, 2026)
    assert sum(cell.cost.own is not None for cell in year.cells) == 24
    assert year.summary.safeguard_cap_eur
    return year


def assert_same_cells(stored, worked_out):
    for sheet in stored:
        for ours, theirs in zip(sheet.iter_rows(), worked_out[sheet.title].iter_rows(), strict=True):
            for cell, other in zip(ours, theirs, strict=True):
                expected = (
                    pytest.approx(cell.value, rel=1e-12, abs=1e-9) if isinstance(cell.value, float) else cell.value
                )
                assert other.value == expected, f"{sheet.title}!{cell.coordinate}"


def edited_then_recorded(vat):
    """The same four changes, typed into the 2024 workbook and recorded in the register."""
    book = read_workbook(register_workbook(register(vat, 2024)), formulas=True)
    market = captioned_rows(book["Valori di mercato"])
    march = date(2024, 3, 1)
    next(r for r in market if (r["Serie"].value, r["Dal"].value) == ("CMEM", "2024-03"))["Valore pubblicato"].value = 19
    cmem = MarketValue.objects.current(None).get(series="CMEM", first_month=march)
    captioned_rows(book["Mix produttivo"])[0]["ET gas (MWh)"].value = 500
    mix = Production.objects.current(vat).get(network="R01", year=2023)
    line = captioned_rows(book["Corrispettivi"])[0]
    line["Quantità"].value = 7
    place = {
        "category": line["Categoria"].value,
        "contract_type": line["Tipologia"].value,
        "charge": line["Voce"].value,
    }
    driver = Driver.objects.current(vat).get(network="R01", month=date(2024, 1, 1), **place)
    terms = captioned_rows(book["Voci dei contratti"])
    next(r for r in terms if (r["Voce"].value, r["Mese"].value) == ("GAS", "2024-04"))["Valore"].value = 0.75
    index = IndexValue.objects.current(vat).get(name="GAS", month=date(2024, 4, 1))
    put(driver.revised(quantity=Decimal(7)), index.revised(value=Decimal("0.75")), reason="prova")
    put(cmem.revised(brackets=[bracket(Decimal(19))]), mix.revised(gas_mwh=Decimal(500)), reason="prova")
    summary = register(vat, 2024).summary
    return book, summary.totals.cap_eur, summary.safeguard_cap_eur


def test_libreoffice_gets_our_figures_from_the_formulas_alone(example, tmp_path):
    own = {"operator_id": example}
    put(
        SafeguardChoice(**own, year=2026, chosen=True),
        GrantedCoefficient(**own, network="R02", year=2026, coefficient=Decimal("0.95"), decision="Prova"),
        Deduction(**own, excess_year=2025, year=2026, amount_eur=Decimal(1000), basis="Prova"),
    )
    years = [register(example, year) for year in (2024, 2025, 2026)]
    years.append(register(operator_with_every_kind_of_price(), 2026))
    assert sum(cell.cap_eur is None for cell in years[-1].cells) == 1
    years.append(with_own_formulas_and_every_kind_of_term(OTHER_VAT))
    files = [register_workbook(year) for year in years]
    edited, cap, safeguard_cap = edited_then_recorded(example)
    emptied = read_workbook(files[0], formulas=True)
    captioned_rows(emptied["Valori di mercato"])[0]["Valore pubblicato"].value = None

    *books, edited, emptied = recalculated(
        [*(read_workbook(file, formulas=True) for file in files), edited, emptied], tmp_path
    )

    for year, file, book in zip(years, files, books, strict=True):
        assert headline(book, "VR") == year.summary.totals.cap_eur
        assert not year.lines or headline(book, "VS") == year.summary.safeguard_cap_eur
        assert_same_cells(read_workbook(file), book)
    assert headline(edited, "VR") == cap != years[0].summary.totals.cap_eur
    assert headline(edited, "VS") == safeguard_cap != years[0].summary.safeguard_cap_eur
    for partial in (books[-2], emptied):
        assert partial.worksheets[0]["E5"].value.startswith("Parziale: le righe senza CE")


def test_under_the_safeguard_vs_leads_and_the_charges_come_first(example):
    put(SafeguardChoice(operator_id=example, year=2024, chosen=True))
    year = register(example, 2024)
    book = read_workbook(register_workbook(year))
    rows = captioned_rows(book.worksheets[0])
    assert "Articolo 9.2" in book.worksheets[0]["A2"].value
    assert [row["Simbolo"].value for row in rows[:2]] == ["R", "VS"]
    assert rows[2]["Valore"].value == float(year.summary.headroom_eur)
    assert book.sheetnames[2] == "Corrispettivi"
