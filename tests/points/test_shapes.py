"""Each ready shape on cases small enough to check by hand. No database: from the answers to the euro."""

from datetime import date
from decimal import Decimal as D
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from registers.points.figures import Reading
from registers.refusals import Refused
from tariffs.contracts.catalogue import TEMPLATES
from tariffs.contracts.models import Term
from tariffs.contracts.quantity_words import describe
from tariffs.contracts.ready import template_facts
from tariffs.method.point_sums import sum_points
from tariffs.method.safeguard import charge_eur
from tests.support.contracts import pricing
from tests.support.register import VAT

TIERS = {"price_1": "0.12", "from_2": "1000", "price_2": "0.10", "from_3": "3000", "price_3": "0.08"}
BANDS = {"price_1": "36", "from_2": "20", "price_2": "24", "from_3": "100", "price_3": "12"}


def terms(code, **answers):
    answers = {
        name: D(value) if str(value)[0].isdigit() and isinstance(value, str) else value
        for name, value in answers.items()
    }
    facts = template_facts(TEMPLATES[code], VAT, "T", answers={"unit": "€/kWh", "year_start": 1, **answers})
    found = [fact for fact in facts if isinstance(fact, Term)]
    for term in found:
        term.clean()
    return found


def point(*heats, before=(), **measures):
    """From January 2025; `before` ends with December 2024."""
    others = {name: D(value) for name, value in measures.items()}
    readings = [None if heat is None else Reading(D(heat), **others) for heat in (*heats, *[None] * (12 - len(heats)))]
    earlier = [*[None] * (12 - len(before)), *(Reading(D(heat)) for heat in before)]
    return SimpleNamespace(readings=readings, places=[("R1", "DOM", "T")] * 12, year_before=earlier)


def quantities(contract, *points):
    """By charge, month after month."""
    found = {}
    for cell in sum_points(points, [term.plain() for term in contract], 2025).cells:
        for charge, quantity, faults in cell.charges:
            found.setdefault(charge, []).append(faults or quantity)
    return found


def euros(contract, *points, **indices):
    """Each month's bill."""
    prices, units = pricing(*contract, **indices), {term.name: term.unit for term in contract}
    return [
        sum(
            charge_eur(prices.evaluate(name, cell.month).value, quantity, units[name])
            for name, quantity, _ in cell.charges
        )
        for cell in sum_points(points, [term.plain() for term in contract], 2025).cells
    ]


def test_a_point_crosses_a_threshold_in_the_middle_of_a_month():
    # Running totals 700, 1,500 and 3,500: February is 300 + 500, March 1,500 + 500.
    contract, crossing = terms("scaglioni", **TIERS), point(700, 800, 2000)
    assert quantities(contract, crossing) == {
        "scaglione_1": [700, 300, 0],
        "scaglione_2": [0, 500, 1500],
        "scaglione_3": [0, 0, 500],
    }
    assert euros(contract, crossing) == [84, 36 + 50, 150 + 40]


def test_two_small_points_do_not_reach_the_threshold_that_their_sum_passes():
    assert euros(terms("scaglioni", **TIERS), point(900), point(900)) == [216]


def test_a_negative_correction_takes_back_from_the_last_tier_first():
    # 1,200 kWh, corrected to 900: 200 leave the second tier and 100 the first. March fills the first again.
    contract, corrected = terms("scaglioni", **TIERS), point(1200, -300, 400)
    assert quantities(contract, corrected) == {
        "scaglione_1": [1000, -100, 100],
        "scaglione_2": [200, -200, 300],
        "scaglione_3": [0, 0, 0],
    }
    assert euros(contract, corrected) == [140, -32, 42]


def test_a_thermal_year_carries_the_autumn_over_and_starts_again_in_october():
    # September's 5,000 belong to the year before; October to December leave 100 of the first tier.
    heats = point(400, *[0] * 7, 50, 700, before=(5000, 200, 300, 400))
    found = quantities(terms("scaglioni", **TIERS, year_start=10), heats)
    assert found["scaglione_1"] == [100, *[0] * 8, 700]
    assert found["scaglione_2"] == [300, *[0] * 7, 50, 0]


@pytest.mark.parametrize(("unit", "prices"), [("c€/kWh", ("12", "10")), ("€/MWh", ("120", "100"))])
def test_the_unit_of_the_prices_does_not_change_the_bill(unit, prices):
    contract = terms("scaglioni", unit=unit, price_1=prices[0], from_2="1000", price_2=prices[1])
    assert euros(contract, point(700, 800)) == [84, 86]


@given(st.lists(st.integers(-500, 2000), min_size=1, max_size=12).filter(lambda heats: sum(heats) >= 0))
def test_the_tiers_of_a_year_depend_only_on_its_total(heats):
    contract = terms("scaglioni", **TIERS)
    by_month = {name: sum(months) for name, months in quantities(contract, point(*heats)).items()}
    assert by_month == {name: total for name, [total] in quantities(contract, point(sum(heats))).items()}


@pytest.mark.parametrize(
    ("way", "counted", "bill"),
    [
        ("whole", [20, 50, 120], (20 * 36 + 50 * 24 + 120 * 12) // 12),
        ("progressive", [20 + 20 + 20, 30 + 80, 20], (60 * 36 + 110 * 24 + 20 * 12) // 12),
        ("fixed", [1, 1, 1], (36 + 24 + 12) // 12),
    ],
)
def test_power_bands(way, counted, bill):
    contract, points = terms("fasce-di-potenza", way=way, **BANDS), [point(0, power_kw=kw) for kw in (20, 50, 120)]
    assert [quantity for [quantity] in quantities(contract, *points).values()] == counted
    assert euros(contract, *points) == [bill]


def test_a_minimum_take_by_the_month():
    contract = terms("prelievo-minimo", heat="0.1", way="month", least="500", shortfall="0.04")
    assert euros(contract, point(800, 300)) == [80, 30 + 8]


@pytest.mark.parametrize(("way", "least"), [("year", "6000"), ("hours", "600")])
def test_a_yearly_minimum_is_settled_in_december_point_by_point(way, least):
    contract = terms("prelievo-minimo", way=way, least=least, shortfall="0.05")
    small, large = point(*[400] * 12, power_kw=10), point(*[900] * 12, power_kw=10)
    assert euros(contract, small, large) == [*[0] * 11, 60]  # 6,000 − 4,800 = 1,200 kWh


def test_a_minimum_of_the_thermal_year_is_settled_in_september():
    contract = terms("prelievo-minimo", way="year", least="6000", shortfall="0.05", year_start=10)
    assert euros(contract, point(*[400] * 12, before=(500, 500, 500))) == [*[0] * 8, 45, 0, 0, 0]


def test_billed_power_has_a_floor_and_a_ceiling():
    contract = terms("potenza-minima-massima", price="24", least="10", most="100")
    assert euros(contract, *(point(0, power_kw=kw) for kw in (4, 50, 300))) == [(10 + 50 + 100) * 2]


def test_a_price_has_a_floor_and_a_ceiling():
    contract = terms("prezzo-minimo-massimo", base="0.05", slope="0.1", least="0.09", most="0.12")
    gas = {date(2025, 1, 1): "0.2", date(2025, 2, 1): "0.5", date(2025, 3, 1): "1.5"}
    assert euros(contract, point(1000, 1000, 1000), quotazione_gas=gas) == [90, 100, 120]


@pytest.mark.parametrize(
    ("first", "last", "bills"),
    [(10, 4, [12] * 4 + [7] * 5 + [12] * 3), (1, 3, [12] * 3 + [7] * 9)],
)
def test_seasonal_prices(first, last, bills):
    contract = terms("stagionale", inverno="0.12", estate="0.07", first=first, last=last)
    assert euros(contract, point(*[100] * 12)) == bills


@pytest.mark.parametrize(("way", "count"), [("point", 1), ("power", 20), ("flow", 100)])
def test_a_daily_charge_counts_the_days_of_each_month(way, count):
    contract = terms("quota-giornaliera", way=way, price="1.5")
    assert euros(contract, point(0, 0, power_kw=20, flow_m3h=100)) == [D("46.5") * count, 42 * count]


def test_one_price_with_fixed_charges():
    contract = terms("monomia-binomia", heat="0.1", quota_potenza="24", quota_fissa="120", quota_volume="0.5")
    assert euros(contract, point(1000, power_kw=10, volume_m3=40)) == [100 + 20 + 10 + 20]
    assert quantities(contract, point(1000, power_kw=10))["quota_volume"] == [("volume_m3",)]


@pytest.mark.parametrize(
    ("code", "answers", "field"),
    [
        ("scaglioni", {**TIERS, "from_3": "900"}, "from_3"),
        ("scaglioni", {**TIERS, "from_4": "9000"}, "price_4"),
        ("potenza-minima-massima", {"price": "1", "least": "9", "most": "5"}, "most"),
        ("stagionale", {"inverno": "1", "estate": "1", "first": 10, "last": 9}, "last"),
        ("monomia-binomia", {}, ""),
    ],
)
def test_answers_that_make_no_tariff_are_refused(code, answers, field):
    with pytest.raises(Refused) as refusal:
        terms(code, **answers)
    assert [problem.field for problem in refusal.value.problems] == [field]


def test_a_tier_in_words():
    assert describe(terms("scaglioni", **TIERS, unit="€/MWh", year_start=10)[1].plain()).lower() == (
        "la parte del calore del mese che cade, nel totale annuo dell’utenza, oltre 1.000 e fino a 3.000 kwh. "
        "il totale riparte ogni anno a ottobre."
    )
