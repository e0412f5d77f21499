"""Sealed versions worked out again, supplied returns, drift, badly passed receipts and wrong dates."""

import json
import subprocess
import sys
from datetime import timedelta
from decimal import Decimal
from unittest import mock

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from registers.formats import euro, signed_euro
from registers.ledger import chain
from registers.months import add_months
from registers.refusals import Refused
from reporting.returns.package import return_zip
from reporting.seals.models import FORMATS
from reporting.seals.queries import sealed_file
from reporting.submissions import sealing
from reporting.verification.script import script
from tests.support.api import OWN, done, named_file, program
from tests.support.register import OTHER_VAT, VAT, put, volume
from tests.support.submissions import CAP, complete_2024, correct_revenue, sealed
from tests.support.verifying import bundle_of, verify


@pytest.fixture(autouse=True)
def _vat(db):
    complete_2024()


def test_a_seal_whose_figures_do_not_follow_from_its_receipt_fails(tmp_path, monkeypatch):
    def overstated(*given, honest=sealing.draft_of):
        draft = honest(*given)
        draft.submission.cap_eur += 1000
        return draft

    monkeypatch.setattr(sealing, "draft_of", overstated)
    sealed()
    for target in ([], [bundle_of(tmp_path)]):
        with pytest.raises(Refused, match=f"VR: la comunicazione dice {euro(CAP + 1000)}, il ricalcolo .* {euro(CAP)}"):
            verify(*target)


def test_drift_is_reported_and_flagged_until_rectified_and_the_bundle_as_sealed_has_none(login, tmp_path):
    original, auditor = sealed(), login("auditor")
    correct_revenue("14000")
    drift = f"R era {euro(12_000)}, oggi è {euro(14_000)} (differenza: {euro(2000)})"
    assert drift in verify()
    assert drift in verify(bundle_of(tmp_path))
    page = auditor.get(reverse("audit", args=[VAT])).text
    assert "cambiato dopo il sigillo" in page
    assert f"Ricavi: {signed_euro(Decimal(2000))}" in page

    address = reverse("sealed_bundle", args=[VAT, 2024, 0])
    assert address in page
    (tmp_path / "sigillato.zip").write_bytes(auditor.get(address).getvalue())
    as_sealed = verify(tmp_path / "sigillato.zip", "--receipt", sealed_file(original, "json"))
    assert "dopo il sigillo" not in as_sealed
    assert "R 12000.00" in as_sealed

    sealed(reason="Conguaglio")
    assert verify().count("ricalcolata alla sua ricevuta") == 2
    assert "dopo il sigillo" not in verify()
    assert "un prezzo dichiarato (Prova), che non si può confrontare" in verify()
    assert "cambiato dopo il sigillo" not in auditor.get(reverse("audit", args=[VAT])).text


def test_each_file_of_a_return_is_matched_to_the_sealed_bytes(tmp_path):
    submission = sealed()
    (tmp_path / "ricevuta.zip").write_bytes(return_zip(submission))
    assert verify("--receipt", tmp_path / "ricevuta.zip").count("byte per byte") == len(FORMATS)
    for format in FORMATS:
        (changed := tmp_path / f"cambiato.{format}").write_bytes(sealed_file(submission, format).read_bytes() + b" ")
        with pytest.raises(Refused, match=f"cambiato.{format} non è tra quelli sigillati"):
            verify("--receipt", changed)


def test_the_page_and_the_api_match_a_return_too(client):
    genuine = sealed_file(sealed(), "json").read_bytes()
    edited = json.dumps({**json.loads(genuine), "R": "1.00"}).encode()
    auditor, page = program("auditor"), reverse("audit", args=[VAT])
    client.force_login(auditor.user)
    assert "byte per byte" in client.post(page, {"receipts": genuine.decode().replace("\n", "\r\n")}).text
    assert f"il file dice {euro(1)}" in client.post(page, {"file": SimpleUploadedFile("c.json", edited)}).text
    assert "non contiene ricevute" in client.post(page, {"file": SimpleUploadedFile("c.txt", b"\xff\0 altro")}).text
    verdict = done(auditor.upload(f"{OWN}/verification", file=named_file("c.json", edited)))
    assert (verdict["ok"], verdict["faults"][-1]) == (False, "c.json: voci diverse dalla versione sigillata: R.")


def test_a_badly_passed_receipt_is_not_blamed_on_the_bundle(tmp_path):
    bundle, head = bundle_of(tmp_path), chain.head(VAT).receipt
    (tmp_path / "verify.py").write_bytes(script())
    (kept := tmp_path / "ricevuta.txt").write_text(head, "utf-16")

    def run(*arguments):
        command = [sys.executable, "-I", "-S", tmp_path / "verify.py", *arguments]
        return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout

    assert run(bundle, "--receipt", kept).startswith("Verifica riuscita")
    assert run(bundle, "assente.json").startswith("«assente.json» non è un file leggibile né una ricevuta")
    assert "non c’è un fascicolo" in run(head)
    for arguments, cause in [
        ([kept], "dopo --receipt"),
        ([bundle, "--receipt", head.replace(VAT, OTHER_VAT)], "qui non c’è"),
    ]:
        with pytest.raises(Refused, match=cause):
            verify(*arguments)


def test_entries_in_the_future_and_figures_recorded_before_their_month_are_reported(tmp_path):
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=365)):
        correct_revenue("12500")
    early = add_months(timezone.localdate(), 2)
    put(volume(revenue="777", month=early))
    for verified in (verify(), verify(bundle_of(tmp_path))):
        assert "datate nel futuro, o dopo quelle che le seguono: 1. La prima è la numero 2" in verified
        assert (
            f"mese {early:%Y-%m}: cifre registrate prima che il mese iniziasse: 1, con ricavi per {euro(777)}"
            in verified
        )
