"""Drivers summed from supply points: where they count, what they lack, and that `verify` gets the same."""

import io
from datetime import date
from decimal import Decimal as D

import pytest

from registers.ledger.position import Position
from registers.refusals import Refused
from reporting.exports.json_report import year_json
from reporting.exports.register.as_workbook import register_workbook
from reporting.verification.bundle import write_bundle
from reporting.verification.checker.bundles import check_bundle
from reporting.verification.register import verify_register
from tariffs.points import sums
from tariffs.points.models import DriverSource, StoredSums
from tariffs.results.years import compute_year, stored_year
from tests.support.contracts import driver, term
from tests.support.imports import imported, text_file
from tests.support.points import consumption, point_rule
from tests.support.register import VAT, network, put, volume
from tests.support.workbooks import captioned_rows, read_workbook, recalculated

JANUARY, FEBRUARY = date(2026, 1, 1), date(2026, 2, 1)


@pytest.fixture
def tiered(operator):
    """The first 1,000 kWh of the year at 0.10 € and the rest at 0.08 €. A crosses the threshold in February."""
    put(
        term("primo", "0,10", "€/kWh", quantity="scaglione(0; 1000)"),
        term("secondo", "8", "c€/kWh", quantity="scaglione(1000; 999999999)"),
        point_rule("U*"),
        consumption("UA", 700, 500),
        consumption("UB", 200, 100),
    )


def year(number=2026):
    return compute_year(Position.at(VAT), number)


def quantities():
    return {(line.driver.month.month, line.driver.charge): line.driver.quantity for line in year().lines}


def lacking():
    return {gap.kind for gap in year().summary.safeguard_gaps} - {"volume"}


def assert_verified(tmp_path):
    assert verify_register().faults == []
    write_bundle(Position.at(VAT), 2026, stream := io.BytesIO())
    (tmp_path / "b.zip").write_bytes(stream.getvalue())
    assert check_bundle(tmp_path / "b.zip", [])[0] == []


def test_thresholds_hold_for_each_point_and_the_sum_is_the_driver(tiered, tmp_path):
    assert quantities() == {(1, "primo"): 900, (1, "secondo"): 0, (2, "primo"): 400, (2, "secondo"): 200}
    # 1,300 × 0.10 + 200 × 0.08 = 146, of which VS is 90%.
    assert stored_year(VAT, 2026).summary.safeguard_cap_eur == D("131.40")
    assert [(line["quantity_source"], line["points"]) for line in year_json(year())["lines"]] == [("points", 2)] * 4
    assert lacking() == set()
    assert_verified(tmp_path)


def test_the_tables_give_the_same_in_any_order(operator):
    imported(
        text_file("utenza;mese;calore_kwh\nUA;2025-10;900\nUA;2026-01;700\n", "consumi.csv"),
        text_file(
            "tipologia;voce;formula;unita;aggiornamento;quantita;inizio_anno;giorni_compresi\n"
            "T;primo;10;c€/kWh;mensile;=scaglione(0; 1000);ottobre;\n"
            "T;giorno;0,5;€/giorno;mensile;1;;no\n".replace("=scaglione(0; 1000)", '"=scaglione(0; 1000)"'),
            "condizioni.csv",
        ),
        text_file("utenza;rete;categoria;tipologia\nUA;R1;DOM;T\n", "utenze.csv"),
    )
    assert {line.driver.charge: line.amount_eur for line in year().lines} == {"primo": 10, "giorno": D("15.50")}
    missing = [gap.month for gap in year().summary.safeguard_gaps if gap.kind == "consumption"]
    assert missing == [date(2025, 11, 1), date(2025, 12, 1)]
    assert verify_register().faults == []


def test_a_correction_moves_the_later_months_and_history_keeps_the_old(tiered):
    before = Position.at(VAT)
    put(consumption("UA", 1100), reason="Rilettura")
    assert quantities() == {(1, "primo"): 1200, (1, "secondo"): 100, (2, "primo"): 100, (2, "secondo"): 500}
    assert stored_year(VAT, 2026).summary.totals.conventional_eur == 178
    assert compute_year(before, 2026).summary.totals.conventional_eur == 146


def test_pages_read_the_stored_sums_even_after_a_change_of_price(tiered, monkeypatch):
    sums.sums_of.cache_clear()
    monkeypatch.delattr(sums, "point_years")
    put(term("primo", "0,20", "€/kWh", quantity="scaglione(0; 1000)"), reason="Listino")
    assert year().summary.totals.conventional_eur == 276


def test_verify_finds_altered_sums(tiered):
    stored = StoredSums.objects.get()
    stored.sums[0][0][-1][0][1] = "901"
    stored.save()
    sums.sums_of.cache_clear()
    assert any("VS" in fault for fault in verify_register().faults)


def test_a_waiting_point_leaves_the_safeguard_incomplete_until_it_has_a_rule(tiered, tmp_path):
    put(consumption("X", 50))
    assert lacking() == {"waiting"}
    put(point_rule("X", contract_type=""))
    assert lacking() == {"unpriced"}
    put(point_rule("X", "R2", valid_from=JANUARY), network("R2", valid_from=FEBRUARY))
    assert lacking() == {"waiting"}
    assert_verified(tmp_path)
    put(network("R2"))
    assert "waiting" not in {gap.kind for gap in stored_year(VAT, 2026).summary.safeguard_gaps}
    assert stored_year(VAT, 2026).summary.totals.conventional_eur == 151


def test_a_missing_power_is_never_zero(tiered):
    put(term("fissa", "24", "€/kW/anno", quantity="potenza"), consumption("UA", 700, 500, power_kw=10))
    assert (year().summary.safeguard_cap_eur, lacking()) == (None, {"measure"})
    assert "«potenza_kw»" in year_json(year())["VS_missing"][-1]
    assert verify_register().faults == []


def test_one_source_counts_in_a_cell(tiered, tmp_path):
    def choose(source):
        put(DriverSource(operator_id=VAT, network="R1", category="DOM", year=2026, source=source), reason="Scelta")
        assert verify_register().faults == []
        return {charge: quantity for (month, charge), quantity in quantities().items() if month == 1}

    put(term("nolo", "1", "€/mese"), term("prezzo", "0,1", "€/kWh", "Altra"), volume("5", month=JANUARY))
    put(driver("primo", 7, JANUARY), driver("nolo", 2, JANUARY), driver("prezzo", 4100, JANUARY, contract_type="Altra"))
    assert "source" in lacking()
    assert choose("points") == {"primo": 900, "secondo": 0, "nolo": 2}
    assert "source" not in lacking()
    assert choose("both") == {"primo": 900, "secondo": 0, "nolo": 2, "prezzo": 4100}
    assert choose("hand") == {"primo": 7, "nolo": 2, "prezzo": 4100}


@pytest.mark.parametrize(
    ("days", "amount", "warned"), [("", 150, True), ("included", 150, False), ("multiply", 4650, False)]
)
def test_a_charge_by_the_day(operator, days, amount, warned):
    put(term("portata", "1,5", "€/(m3/h)/giorno", days=days), driver("portata", 100, JANUARY))
    assert year().summary.totals.conventional_eur == amount
    assert any("T / portata" in warning for warning in year_json(year())["warnings"]) == warned
    assert verify_register().faults == []


@pytest.mark.parametrize(
    ("faulty", "said"),
    [
        (term("a", "1", "€/kWh", quantity="Calore"), "non può leggere «Calore»"),
        (term("a", "1", "€/kWh", quantity="prec(calore)"), "«prec» non esiste"),
        (term("a", "1", "€/kWh", quantity="scaglione(0; 15.000)"), "15000"),
        (term("a", "1", "€/kWh", quantity="scaglione(9; 5)"), "deve superare"),
        (term("a", "1", quantity="calore"), "Solo un corrispettivo"),
        (term("a", "1", "€/giorno", quantity="giorni", days="multiply"), "due volte"),
        (term("a", "1", "€/kWh", days="multiply"), "solo per un corrispettivo al giorno"),
    ],
)
def test_a_faulty_quantity_is_refused(operator, faulty, said):
    with pytest.raises(Refused) as refusal:
        put(faulty)
    assert said in str(refusal.value.problems[0])


def test_the_workbook_prices_cents_days_and_summed_quantities(tiered, tmp_path):
    put(term("giorno", "0,5", "€/giorno", quantity="1", days="multiply"))
    [book] = recalculated([read_workbook(register_workbook(year()), formulas=True)], tmp_path)
    # Two points for 59 days at 0.50 €, and the 146 € of heat.
    amounts = [row["Ricavi convenzionali R' (€)"].value for row in captioned_rows(book["Corrispettivi"])]
    assert amounts == [31, 90, 0, 28, 40, 16]
