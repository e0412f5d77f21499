import random
from datetime import date
from decimal import Decimal

import pytest

from registers.ledger.models import Entry
from registers.ledger.position import Position
from registers.masterdata.models import Category, Network, Territory
from registers.recording import record
from registers.volumes.models import Volume
from tariffs.results import parts, storage
from tariffs.results.models import MonthResult, Recompute
from tariffs.results.recompute import catch_up, settle
from tariffs.results.years import compute_year, stored_results, stored_year
from tariffs.rules.models import DeclaredPrice, OperatorReadings, RuleSet
from tests.support.register import OCTOBER, VAT, market_value, production, put, volume

D = Decimal
YEARS = (2024, 2025, 2026)


def random_change(draw):
    month = date(draw.choice(YEARS), draw.randint(1, 12), 1)
    code, figure = draw.choice(["R01", "R02", "R03"]), str(draw.randint(5, 40))

    def some(model, operator=VAT):
        return draw.choice(list(model.objects.current(operator).order_by("id")))

    def other_maintenance():
        rules = some(RuleSet, None)
        return rules.revised(constants={**rules.constants, "cg": {**rules.constants["cg"], "value": figure}})

    return draw.choice(
        [
            lambda: market_value("CMEM", figure, "€/GJ", month, month.replace(month=draw.randint(month.month, 12))),
            lambda: market_value("PELLET", figure, "€/t", month),
            lambda: market_value("IVA_GAS", figure, "%", month),
            lambda: volume(figure, figure, month, code),
            lambda: some(Volume).withdrawal(),
            lambda: production(code, month.year - 1, gas=figure + "00"),
            lambda: some(Network).revised(valid_from=month, excluded=draw.random() < 0.5, pcs_gj_smc=D("0.039")),
            lambda: some(Category).revised(valid_from=month, metering=draw.choice(["a monte", "a valle"])),
            lambda: Territory.objects.current(None).get(name="Piemonte").revised(excise_zone="Mezzogiorno"),
            lambda: DeclaredPrice(operator_id=VAT, network=code, month=month, kind="gas", value=D(figure), source="x"),
            lambda: OperatorReadings(operator_id=VAT, from_year=month.year, include_gs=draw.random() < 0.5),
            other_maintenance,
        ]
    )()


@pytest.mark.parametrize(("seed", "part"), [(0, parts.PART), (1, parts.PART), (2, 8)])
def test_recomputing_the_affected_cells_equals_recomputing_all(example, monkeypatch, seed, part):
    monkeypatch.setattr(parts, "PART", part)
    draw = random.Random(seed)
    for _round in range(5):
        for _change in range(draw.randint(1, 3)):
            change = random_change(draw)
            change.seen = None
            record([change], author="prova", reason="prova")
            if part < 10:
                settle()
        catch_up()
        for year in YEARS:
            whole = compute_year(Position.at(VAT), year)
            cells = [(*cell.volume, cell.cost.eur_mwh, cell.cap_eur) for cell in whole.cells]
            assert storage.read_cells(stored_results(VAT, year)) == cells
            assert stored_year(VAT, year).summary == whole.summary


def touched_by(*facts):
    before = set(MonthResult.objects.values_list("id", flat=True))
    put(*facts, reason="prova")
    return set(MonthResult.objects.exclude(id__in=before).values_list("network", "month"))


def test_only_the_affected_cells_are_touched(example):
    assert touched_by(volume(network="R02")) == {("R02", OCTOBER)}
    assert touched_by(market_value("CMEM", "9", "€/GJ")) == {(code, OCTOBER) for code in ("R01", "R02", "R03")}
    assert touched_by(production("R01", 2024)) == {("R01", date(2025, month, 1)) for month in range(1, 13)}


def test_an_edit_is_priced_while_a_large_recompute_waits_in_parts_that_never_overlap(example, monkeypatch):
    def waiting():
        stale = map(parts.Stale.of, Recompute.objects.filter(is_part=True))
        return sorted((month, code) for months, codes in stale for month in months for code in codes)

    monkeypatch.setattr(parts, "PART", 2)
    months = [date(2026, month, 1) for month in range(7, 11)]
    for first, last in ((months[0], months[2]), (months[1], months[3])):
        record([market_value("CMEM", "9", "€/GJ", first, last)], author="prova", reason="prova")
        assert settle() == parts.MOST_HANDS
    edit = record([volume("5", "500", network="R02")], author="prova", reason="prova").entries[0]
    settle(VAT)

    assert list(MonthResult.objects.filter(own_entry=edit.pk).values_list("network", "month")) == [("R02", OCTOBER)]
    assert waiting() == [(month, code) for month in months for code in sorted(stored_year(VAT, 2026).inputs.networks)]
    assert stored_year(VAT, 2026).updating
    catch_up()
    assert stored_year(VAT, 2026).summary == compute_year(Position.at(VAT), 2026).summary
    assert not Recompute.objects.exists()


def test_a_year_says_that_it_is_updating_until_the_task_has_run(operator, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        record([volume()], author="prova")
        assert stored_year(VAT, 2026).updating
    year = stored_year(VAT, 2026)
    assert (year.updating, year.summary.totals.cap_eur) == (False, D("13548.42"))


def test_a_stored_result_gives_back_the_parameters_that_it_used(operator):
    put(volume())
    result = MonthResult.objects.get()
    put(market_value("CMEM", "9", "€/GJ"), reason="prova")
    [cell] = compute_year(result_position(result), 2026).cells
    assert cell.cap_eur == result.cap_eur == D("13548.42")


def result_position(result):
    return Position(result.operator, Entry.objects.get(pk=result.own_entry), Entry.objects.get(pk=result.shared_entry))
