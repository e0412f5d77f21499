from datetime import date
from decimal import Decimal

import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction

from registers.documents.models import Attachment
from registers.files.store import Upload, path_of
from registers.ledger import canonical, chain
from registers.ledger.models import Entry, Immutable
from registers.masterdata.models import Network, OperatorProfile
from registers.recording import rehearsal
from registers.refusals import Refused
from registers.volumes.models import Volume
from tests.support.register import OTHER_VAT, VAT, category, network, production, put, small_operator, volume

pytestmark = pytest.mark.usefixtures("operator")


def heat(as_of=None):
    return [row.heat_mwh for row in Volume.objects.current(VAT, as_of)]


def refusal(*facts, **options):
    entries = Entry.objects.count()
    with pytest.raises(Refused) as raised:
        put(*facts, **options)
    assert Entry.objects.count() == entries
    return raised.value.problems


def test_a_correction_needs_a_reason_and_keeps_the_old_value():
    [first] = put(volume("100")).entries
    assert [problem.code for problem in refusal(volume("101"))] == ["reason"]
    [second] = put(volume("101"), reason="Lettura corretta", author="b@example.org").entries
    assert (second.author, second.reason, second.previous_hash) == ("b@example.org", "Lettura corretta", first.hash)
    assert (heat(), heat(first.recorded_at), heat(chain.head(None).recorded_at)) == ([101], [100], [])


def test_the_same_value_again_changes_nothing():
    put(volume("100"))
    outcome = put(volume("100.000"), volume("100"))
    assert (outcome.entries, outcome.counts()) == ([], {"unchanged": 1})


def test_a_withdrawn_value_is_gone_and_can_come_back():
    put(volume())
    put(Volume.objects.get().withdrawal(), reason="Mese sbagliato")
    assert heat() == []
    put(volume("7"))
    assert (heat(), Volume.objects.count()) == ([7], 3)


def test_a_colleagues_newer_edit_is_not_overwritten():
    put(volume("100"))
    mine = Volume.objects.get().revised(heat_mwh=Decimal(1))
    put(volume("200"), reason="prova", author="collega@example.org")
    [problem] = refusal(mine, reason="prova")
    assert (problem.code, "collega@example.org" in problem.message, heat()) == ("stale", True, [200])


def test_every_problem_is_named_at_its_place_and_nothing_is_stored():
    rows = [
        volume(),
        volume(network="X"),
        volume(category="Y"),
        volume(month=date(2025, 1, 1)),
        volume("1", "0.001", category="TER"),
        volume("5"),
    ]
    for number, row in enumerate(rows):
        row.place = f"riga {number}"
    found = sorted((problem.place, problem.field) for problem in refusal(*rows))
    assert found == [
        ("riga 1", "network"),
        ("riga 2", "category"),
        ("riga 3", "month"),
        ("riga 4", "revenue_eur"),
        ("riga 5", ""),
    ]
    assert heat() == []


@pytest.mark.parametrize(
    ("fact", "field"),
    [
        (network(name="a\0b"), "name"),
        (network(name="\ud800"), "name"),
        (network("R2", territory="Atlantide"), "territory"),
        (network("R2", pcs_gj_smc=Decimal("38.52")), "pcs_gj_smc"),
        (network("R2", valid_to=date(2025, 1, 1)), "valid_to"),
        (category("X", metering="sotto"), "metering"),
        (production(year=2024, gas="100001"), "gas_mwh"),
        (volume("NaN"), "heat_mwh"),
        (volume("1e30"), "heat_mwh"),
        (OperatorProfile(operator_id="12345670018", name="X", power_mw=Decimal(1)), "operator"),
        (volume(vat=OTHER_VAT), ""),
    ],
)
def test_bad_values_are_refused(fact, field):
    assert [problem.field for problem in refusal(fact, reason="prova")] == [field]


def test_dates_cannot_move_so_as_to_strand_recorded_figures():
    put(volume())
    [problem] = refusal(Network.objects.get().revised(valid_to=date(2026, 6, 1)), reason="prova")
    assert "2026-10" in problem.message


def test_operators_have_chains_of_their_own():
    head = chain.head(VAT)
    small_operator(OTHER_VAT)
    put(volume(vat=OTHER_VAT))
    assert (chain.head(VAT), chain.head(OTHER_VAT).number, heat()) == (head, 2, [])


def test_a_rehearsal_shows_the_result_and_leaves_nothing():
    with rehearsal([volume()]) as outcome:
        assert (outcome.counts(), heat()) == ({"new": 1}, [100])
    assert heat() == []


def test_the_file_behind_a_stored_row_is_kept():
    row = volume()
    row.upload = Upload("volumi.csv", b"contenuto")
    put(row)
    assert path_of(Attachment.objects.get(name="volumi.csv").sha256).read_bytes() == b"contenuto"


def test_the_database_refuses_to_change_any_register_table():
    tables = [model._meta for model in apps.get_models() if issubclass(model, Immutable)]
    assert len(tables) > 15
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for meta in tables:
            table, key = meta.db_table, meta.pk.column
            for statement in (f"UPDATE {table} SET {key} = {key}", f"DELETE FROM {table}", f"TRUNCATE {table} CASCADE"):
                with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
                    cursor.execute(statement)


def test_the_hashed_bytes_of_format_1():
    row = {
        "b": Decimal("1.50"),
        "a": "è\n",
        "zero": Decimal("-0.0"),
        "n": 0,
        "d": date(2024, 1, 1),
        "big": Decimal("1E+3"),
    }
    line = canonical.encode({**row, "null": None, "empty": "", "false": False})
    assert line == '{"a":"è\\n","b":"1.5","big":"1000","d":"2024-01-01","n":0,"zero":"0"}\n'.encode()
