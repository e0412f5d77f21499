"""The database's owner can get past the triggers. `verify` must then fail, and say where."""

import io

import pytest
from django.core.management import call_command

from registers.files.store import Upload, path_of
from registers.ledger import canonical, chain
from registers.ledger.models import Entry
from registers.refusals import Refused
from registers.volumes.models import Volume
from tariffs.results.models import MonthResult
from tests.support.database import without_triggers
from tests.support.register import VAT, put, volume

DOCUMENT = Upload("letture.csv", b"letture di ottobre")


@pytest.fixture(autouse=True)
def _corrected_once(operator):
    first = volume("100")
    first.upload = DOCUMENT
    put(first, volume("50", category="TER"))
    put(volume("110"), reason="Lettura corretta")


def verify(*arguments):
    output = io.StringIO()
    call_command("verify", *arguments, stdout=output)
    return output.getvalue()


def faults(*arguments):
    with pytest.raises(Refused) as refusal:
        verify(*arguments)
    return str(refusal.value)


def as_owner(*statements):
    with without_triggers() as cursor:
        for statement in statements:
            cursor.execute(statement)


def remove_last_entry():
    last = chain.head(VAT).pk
    as_owner(f"DELETE FROM registers_volume WHERE entry_id = {last}", f"DELETE FROM registers_entry WHERE id = {last}")


def test_an_untouched_register_verifies_and_gives_its_receipts():
    head = chain.head(VAT).receipt
    assert head in verify()
    assert "Ricevute confermate: 1" in verify("--receipt", head)


def test_a_changed_row_is_named():
    as_owner("UPDATE registers_volume SET revenue_eur = 1 WHERE category = 'TER'")
    found = faults()
    assert f"Catena {VAT}, registrazione 2, tabella registers.volume" in found
    assert "(R1 · TER · 2026-10-01): è stata alterata" in found


def test_a_changed_market_value_is_named():
    as_owner("UPDATE tariffs_marketvalue SET unit = '€/GJ' WHERE series = 'CMEM' AND first_month = '2026-10-01'")
    assert "Catena shared, tabella tariffs.marketvalue" in faults()


def test_a_removed_row_is_named():
    as_owner("DELETE FROM registers_volume WHERE category = 'TER'")
    assert (
        "registrazione 2, tabella registers.volume: le righe non sono quelle registrate (attese 2, trovate 1)"
        in faults()
    )


def test_reordered_rows_are_named():
    as_owner("UPDATE registers_volume SET id = id + 1000 WHERE heat_mwh = 100")
    assert Volume.objects.current(VAT).get(category="DOM").heat_mwh == 100
    assert "registrazione 2, tabella registers.volume" in faults()


def test_a_row_slipped_in_is_named():
    as_owner(
        "INSERT INTO registers_volume (entry_id, operator_id, withdrawn, fingerprint, network, category, month,"
        f" heat_mwh, revenue_eur) VALUES (999999, '{VAT}', false, '', 'R1', 'DOM', '2026-09-01', 1, 1)"
    )
    assert "righe che nessuna registrazione copre" in faults()


@pytest.mark.parametrize(
    ("statement", "place"),
    [
        ("UPDATE registers_entry SET reason = 'Altro' WHERE number = 3", "registrazione 3: è stata alterata"),
        ("UPDATE registers_entry SET number = 9 WHERE number = 2", "registrazione 3: non segue la precedente"),
        ("DELETE FROM registers_entry WHERE number = 2", "registrazione 3: non segue la precedente"),
        ("UPDATE registers_entry SET content = '[1]' WHERE number = 2", "illeggibile"),
        ("DELETE FROM registers_entry WHERE chain <> 'shared'", "non ha registrazioni"),
    ],
)
def test_a_changed_moved_or_removed_entry_is_named(statement, place):
    as_owner(statement)
    assert place in faults()


def test_a_swapped_or_lost_document_is_named():
    path_of(DOCUMENT.sha256).write_bytes(b"altre letture")
    assert "letture.csv" in faults()
    path_of(DOCUMENT.sha256).unlink()
    assert DOCUMENT.sha256 in faults()


def test_a_trigger_left_off_is_named():
    as_owner("ALTER TABLE registers_volume DISABLE TRIGGER append_only")
    assert "Tabella registers_volume" in faults()


def test_a_doctored_result_is_named():
    MonthResult.objects.update(cap_eur=999999)
    assert "anno 2026: i risultati mostrati" in faults()


def test_a_rewritten_chain_shows_only_against_a_receipt(tmp_path):
    kept = tmp_path / "comunicazione.json"
    kept.write_text(f'{{"receipt": ["{chain.head(VAT).receipt}", "{chain.head(None).receipt}"]}}')
    remove_last_entry()
    put(volume("999"), reason="Lettura corretta")
    assert "Verifica riuscita" in verify()
    assert f"Catena {VAT}, registrazione 3: manca o non corrisponde alla ricevuta" in faults("--receipt", str(kept))


def test_an_entry_rehashed_in_place_breaks_the_next():
    entry = Entry.objects.get(chain=VAT, number=2)
    entry.author = "altri@example.org"
    forged = canonical.digest(canonical.encode(entry.hashed_record()))
    as_owner(f"UPDATE registers_entry SET author = '{entry.author}', hash = '{forged}' WHERE id = {entry.pk}")
    assert "registrazione 3: non segue la precedente" in faults()


def test_a_receipt_cut_short_is_refused_not_ignored():
    assert "64 cifre" in faults("--receipt", f"{chain.head(None).receipt} {chain.head(VAT).receipt[:-1]}")
