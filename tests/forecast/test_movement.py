from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from registers.ledger.position import Position
from registers.months import months_of
from registers.refusals import Refused
from reporting.forecast.makeup import Makeup, apportion, average_components
from reporting.forecast.movement import explain, pair_up
from reporting.forecast.queries import Period, compare_periods, priced_cells
from tariffs.method.articles import cell_cap_eur
from tariffs.method.inputs import DeclaredPrice, Volume
from tariffs.method.months import compute_months
from tariffs.results.years import inputs_for, stored_year
from tests.support.market import unship
from tests.support.register import OCTOBER, VAT, market_value, put, volume


def test_the_parts_add_up_to_the_cent_between_any_cells(example):
    position = Position.at(VAT)
    cells = [cell for year in (2024, 2025, 2026) for cell in priced_cells(position, year, months_of(year))]
    for cell in cells:
        makeup = Makeup.of(cell.cost)
        assert makeup.eur_mwh() == cell.cost.eur_mwh
        assert abs(sum(makeup.components().values()) - cell.cost.eur_mwh) < Decimal("0.000001")
        assert abs(sum(average_components([cell]).values()) - cell.cost.eur_mwh) <= Decimal("0.005")

    def with_heat(cell, heat):
        return cell._replace(volume=cell.volume._replace(heat_mwh=heat), cap_eur=cell_cap_eur(cell.cost.eur_mwh, heat))

    picked = st.builds(cells.__getitem__, st.integers(0, len(cells) - 1))
    side = st.none() | st.builds(with_heat, picked, st.decimals(-(10**5), 10**7, places=3))

    @given(st.lists(st.tuples(side, side), max_size=8))
    def check(pairs):
        movement = explain(pairs)
        before, after = (sum(pair[n].cap_eur for pair in pairs if pair[n]) for n in (0, 1))
        assert (movement.before_eur, movement.after_eur) == (before, after)
        assert sum(movement.parts.values()) == after - before
        assert all(part == round(part, 2) for part in movement.parts.values())

    check()

    movement, before, _after = compare_periods(VAT, Period(2025), Period(2026))
    assert before == months_of(2025)[:10]
    assert movement.before_eur == stored_year(VAT, 2025, through=10).summary.totals.cap_eur
    assert movement.after_eur == stored_year(VAT, 2026).summary.totals.cap_eur


def test_one_change_is_put_down_to_its_own_cause_alone(operator):
    heat = Volume("R1", "DOM", OCTOBER, Decimal(1000), Decimal(0))
    base = inputs_for(Position.at(VAT), 2026)

    def published(*value, **more):
        inputs = inputs_for(Position.at(VAT), 2026)
        inputs.market.add(market_value(*value, **more).schedule())
        return inputs

    def produced(**changes):
        return replace(base, production={("R1", 2025): base.production["R1", 2025]._replace(**changes)})

    def declared(kind):
        price = DeclaredPrice("R1", OCTOBER, kind, "", Decimal(15), "Prova")
        return replace(base, declared_prices={price[:4]: price})

    downstream = {"DOM": [base.categories["DOM"][0]._replace(metering="a valle")]}
    cases = [
        ("volume", base, heat._replace(heat_mwh=Decimal(900))),
        ("gas", published("CMEM", "0.5", "€/Smc"), heat),
        ("gas", declared("gas"), heat),
        ("gamma", produced(gas_mwh=Decimal(50000)), heat),
        ("others", published("QT", "3", "€/GJ"), heat),
        ("others", declared("other_components"), heat),
        ("taxes", published("ACCISA", "0.3", "€/Smc", zone="ordinaria", user_class="civile"), heat),
        ("taxes", published("IVA_GAS", "5", "%"), heat),
        ("environment", produced(emissions_kg_mwh=Decimal(200)), heat),
        ("rules", replace(base, categories=downstream), heat),
    ]
    usual = next(compute_months(base, [heat])).cells
    for cause, inputs, changed_heat in cases:
        changed = next(compute_months(inputs, [changed_heat])).cells
        for one, other in ((usual, changed), (changed, usual)):
            parts = explain(pair_up(one, other, same_month=False)).parts
            assert [name for name, amount in parts.items() if amount] == [cause]


def test_a_cell_with_no_cost_is_left_out_of_both_sides(operator):
    unship("CCR", date(2026, 3, 1))
    put(volume(), volume(month=date(2026, 3, 1)))
    movement = compare_periods(VAT, Period(2026, 3), Period(2026, 10)).movement
    assert (movement.before_eur, movement.after_eur, len(movement.left_out)) == (0, 0, 1)
    with pytest.raises(Refused, match="due mesi oppure due anni"):
        compare_periods(VAT, Period(2026), Period(2026, 10))
    with pytest.raises(Refused, match="non ci sono mesi"):
        compare_periods(VAT, Period(2025), Period(2026))


@given(st.lists(st.decimals(-(10**9), 10**9, places=7)))
def test_apportioned_parts_keep_the_total_and_stay_within_a_cent(values):
    parts = apportion(values, 2)
    assert abs(sum(parts) - sum(values)) <= Decimal("0.005")
    assert all(abs(part - value) <= Decimal("0.01") for part, value in zip(parts, values, strict=True))
