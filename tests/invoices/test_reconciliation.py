import hashlib
from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from registers.invoices.coverage import coverage
from registers.invoices.reconciliation.cells import cells_of
from registers.invoices.reconciliation.operations import explain, fingerprint, take_invoiced
from registers.invoices.storing.queries import sample
from registers.refusals import Refused
from registers.volumes.models import Volume
from reporting.demo.invoices import UNRECONCILED, add_invoices
from reporting.submissions.differences import differences
from tariffs.contracts.models import Driver, Term
from tariffs.invoicing.drivers import quantities, take_quantities
from tariffs.results.years import stored_year
from tests.support.invoices import AUTHOR, JANUARY, charge, line_rule, load, point_rule, set_rules, usual_rules, xml
from tests.support.register import VAT, put, volume
from tests.support.submissions import DECEMBER, complete_2024, sealed

CELL = {"network": "R1", "category": "DOM", "month": JANUARY[0]}
FEBRUARY = (date(2026, 2, 1), date(2026, 2, 28))


def states():
    return [cell.state for cell in cells_of(VAT, 2026)]


@pytest.fixture
def invoiced(operator):
    usual_rules()
    load(xml(), xml(charge(period=FEBRUARY), number="2"))


def test_an_empty_register_fills_itself_and_a_recorded_figure_needs_a_reason(invoiced):
    put(volume("5", "600", date(2026, 3, 1)))
    take_invoiced(VAT, 2026, author=AUTHOR, reason="")
    assert states() == ["matched", "matched", "uninvoiced"]

    load(xml(charge("12.00", "100"), number="3"))
    with pytest.raises(Refused, match="motivo"):
        take_invoiced(VAT, 2026, author=AUTHOR, reason="")
    take_invoiced(VAT, 2026, author=AUTHOR, reason="Conguaglio", **CELL)
    now, before = Volume.objects.current(VAT).get(**CELL).history()
    assert (now.heat_mwh, now.revenue_eur, now.entry.reason, before.revenue_eur) == (
        Decimal("1.1"),
        132,
        "Conguaglio",
        120,
    )


def test_figures_that_moved_or_are_moving_are_not_taken(invoiced):
    seen = fingerprint(cells_of(VAT, 2026))
    load(xml(number="3"))
    with pytest.raises(Refused, match="cambiate"):
        take_invoiced(VAT, 2026, author=AUTHOR, reason="", seen=seen)
    put(point_rule("TLR-4711", "TER"))
    with pytest.raises(Refused, match="in elaborazione"):
        take_invoiced(VAT, 2026, author=AUTHOR, reason="")
    assert not Volume.objects.exists()


def test_a_note_explains_one_difference_and_lapses_when_it_changes(invoiced):
    put(volume("1", "125", JANUARY[0]), volume("1.0004", "120", FEBRUARY[0]))
    assert (states(), coverage(VAT, 2026).settled) == (["different", "matched"], False)
    explain(VAT, 2026, "Rateo da fatturare", author=AUTHOR, **CELL)
    take_invoiced(VAT, 2026, author=AUTHOR, reason="Tutto")
    assert (states(), coverage(VAT, 2026).settled) == (["explained", "matched"], True)
    load(xml(charge("1.00", "0"), number="3"))
    assert coverage(VAT, 2026).unreconciled_cells == 1


def test_allocated_excluded_and_waiting_add_up_to_the_invoices(invoiced):
    set_rules(line_rule("bollo", "stamp_duty"))
    load(xml(charge("2.00", text="Bollo"), charge("7.50", text="Ignota"), number="3"))
    found = coverage(VAT, 2026).as_json()
    assert [found[f"{name}_eur"] for name in ("allocated", "excluded", "waiting", "total")] == [
        "240.00",
        "2.00",
        "7.50",
        "249.50",
    ]
    assert (found["excluded"], found["waiting"]) == ({"stamp_duty": "2.00"}, {"no_line_rule": "7.50"})


def test_a_settlement_that_reaches_a_sealed_year_shows_as_a_difference_there(db):
    complete_2024()
    usual_rules()
    december = (DECEMBER, date(2024, 12, 31))
    load(xml(charge("12000.00", "100000", period=december), day=date(2025, 1, 10)))
    submission = sealed()
    assert differences(submission, stored_year(VAT, 2024)) == []

    load(xml(charge("620.00", "6200", period=(DECEMBER, date(2025, 1, 31))), day=date(2025, 9, 1), number="2"))
    moved = {
        found.code: found.now - found.sealed
        for found in differences(submission, stored_year(VAT, 2024))
        if not found.network
    }
    assert (moved["invoiced_revenue_eur"], moved["invoiced_heat_mwh"]) == (310, Decimal("3.1"))
    assert coverage(VAT, 2024).unreconciled_cells == 1


def test_invoiced_quantities_become_drivers_in_the_unit_of_the_charge(operator):
    terms = [("bi", "calore", "€/MWh"), ("bi", "potenza", "€/kW/anno"), ("mono", "Tc", "€/kWh")]
    put(*(Term(operator_id=VAT, contract_type=kind, name=name, formula="1", unit=unit) for kind, name, unit in terms))
    set_rules(
        line_rule(charges={"bi": "calore", "mono": "Tc"}),
        line_rule("potenza", "fixed", charges={"bi": "potenza"}, standing_quantity=True),
        point_rule(contract_type="bi"),
        point_rule("ALTRA", contract_type="mono"),
    )
    power = charge("60.00", "40", "Quota potenza", "kW", (JANUARY[0], date(2026, 2, 14)))
    load(xml(charge(quantity="1500"), power, charge(quantity="2", unit="MWh", point="ALTRA")))
    take_quantities(VAT, 2026, author=AUTHOR, reason="")
    drivers = {(row.month.month, row.charge): row.quantity for row in Driver.objects.current(VAT)}
    assert drivers == {(1, "calore"): Decimal("1.5"), (1, "potenza"): 40, (2, "potenza"): 20, (1, "Tc"): 2000}
    assert not any(row.differs for row in quantities(VAT, 2026))


def test_a_sample_follows_from_its_seed_and_its_moment(operator):
    load(*(xml(number=str(number)) for number in range(30)), ("copia.xml", xml(number="7")))
    by_lot = sorted(map(str, range(30)), key=lambda number: hashlib.sha256(f"seme è|2026|{number}|F".encode()).digest())
    moment = timezone.now()
    load(*(xml(number=str(number)) for number in range(30, 60)))
    assert [row.number for row in sample(VAT, 2026, "seme è", 30, moment)] == by_lot
    assert sample(VAT, 2026, "altro", 5, moment) != sample(VAT, 2026, "seme è", 5, moment)


def test_the_demo_reconciles_in_every_cell_but_one(example):
    add_invoices(example, author=AUTHOR)
    cells = [cell for year in (2024, 2025, 2026) for cell in cells_of(example, year)]
    assert [(cell.network, cell.category, cell.month) for cell in cells if cell.state != "matched"] == [UNRECONCILED]
    assert not any(coverage(example, year).waiting_lines for year in (2024, 2025, 2026))
