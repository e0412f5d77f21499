import hashlib
import io
import json
import random
import subprocess
import sys
import zipfile

import pytest
from django.core.management import call_command

from registers.files.store import Upload
from registers.ledger import chain
from registers.ledger.models import fact_models
from registers.ledger.position import Position
from registers.refusals import Refused
from reporting.verification.bundle import write_bundle
from reporting.verification.checker.bundles import check_bundle
from reporting.verification.checker.facts import KEYS
from tests.support.register import OTHER_VAT, VAT, put, small_operator, volume

DOCUMENT = Upload("letture.csv", b"letture di ottobre")


def written(path, year=2026, as_of=None):
    with path.open("wb") as stream:
        write_bundle(Position.at(VAT, as_of), year, stream)
    return path


@pytest.fixture
def bundle(operator, tmp_path):
    row = volume()
    row.upload = DOCUMENT
    put(row)
    small_operator(OTHER_VAT, "Un altro esercente")
    return written(tmp_path / "fascicolo.zip")


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(path, members, *, mend_manifest=False):
    if mend_manifest:
        files = {name: hashlib.sha256(data).hexdigest() for name, data in members.items() if "manifest" not in name}
        manifest = json.dumps({**json.loads(members["manifest.json"]), "files": files}).encode()
        sealed = f"{hashlib.sha256(manifest).hexdigest()}  manifest.json\n".encode()
        members = {**members, "manifest.json": manifest, "manifest.sha256": sealed}
    with zipfile.ZipFile(path.with_name("altro.zip"), "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path.with_name("altro.zip")


def faults(path, *receipts):
    return "\n".join(sentence % values for sentence, values in check_bundle(path, list(receipts))[0])


@pytest.mark.parametrize(("year", "cap"), [(2024, "26062273.31"), (2025, "28290612.62")])
def test_the_script_works_out_the_cap_with_the_standard_library_alone(example, tmp_path, year, cap):
    with zipfile.ZipFile(written(tmp_path / "fascicolo.zip", year)) as archive:
        archive.extractall(tmp_path / "aperto")
    for arguments in ([], [tmp_path / "fascicolo.zip", chain.head(VAT).receipt]):
        command = [sys.executable, "-I", "-S", tmp_path / "aperto" / "verify.py", *arguments]
        assert f"VR {cap}" in subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_it_holds_the_evidence_and_nothing_of_another_operator(bundle):
    members = members_of(bundle)
    assert members[f"documents/{DOCUMENT.sha256}"] == DOCUMENT.content
    assert {"report.json", "register.xlsx", "rule_sets.json", "market_values.json", "verify.py"} <= members.keys()
    assert not any(OTHER_VAT.encode() in data or OTHER_VAT in name for name, data in members.items())


def test_a_bundle_of_an_earlier_moment_verifies(bundle, tmp_path):
    then = chain.head(VAT).recorded_at
    put(volume("1"), reason="prova")
    earlier = written(tmp_path / "prima.zip", as_of=then)
    assert (faults(earlier), json.loads(members_of(earlier)["report.json"])["VR"]) == ("", "13548.42")
    assert "non corrisponde alla ricevuta" in faults(earlier, chain.head(VAT).receipt)


def test_one_changed_byte_in_any_member_is_named(bundle):
    members = members_of(bundle)
    assert faults(repacked(bundle, members)) == ""
    for name, data in members.items():
        middle = len(data) // 2
        changed = data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]
        found = faults(repacked(bundle, {**members, name: changed}))
        assert name.replace(".sha256", ".json") in found or "illeggibile" in found, name


def test_one_changed_byte_anywhere_in_the_zip_fails(bundle):
    whole = bundle.read_bytes()
    for place in [10, *random.Random(1).sample(range(len(whole)), 25), *range(len(whole) - 75, len(whole), 3)]:
        bundle.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        assert faults(bundle), place


def test_a_member_added_or_removed_is_named(bundle):
    members = members_of(bundle)
    assert "extra.txt" in faults(repacked(bundle, {**members, "extra.txt": b""}))
    del members[f"documents/{DOCUMENT.sha256}"]
    assert DOCUMENT.sha256 in faults(repacked(bundle, members, mend_manifest=True))


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("report.json", b"13548.42", b"99999.99", "VR: il prospetto dice 99999.99"),
        (f"ledger/{VAT}/rows/registers.volume.jsonl", b'"12000"', b'"1"', "registrazione 2, tabella registers.volume"),
        (f"documents/{DOCUMENT.sha256}", b"ottobre", b"marzo", DOCUMENT.sha256),
    ],
)
def test_mending_the_manifest_does_not_hide_a_change(bundle, name, old, new, fault):
    members = members_of(bundle)
    assert fault in faults(repacked(bundle, {**members, name: members[name].replace(old, new)}, mend_manifest=True))


def test_the_command_needs_no_database_and_runs_no_code_from_the_bundle(bundle, tmp_path, django_assert_num_queries):
    script = f"open({str(tmp_path / 'eseguito')!r}, 'w')".encode()
    forged, output = repacked(bundle, {**members_of(bundle), "verify.py": script}, mend_manifest=True), io.StringIO()
    with django_assert_num_queries(0):
        call_command("verify", str(forged), stdout=output)
    assert "VR 13548.42" in output.getvalue()
    assert not (tmp_path / "eseguito").exists()


def test_what_is_no_bundle_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomba.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("report.json", b"0" * 10**7)
    (tmp_path / "testo.zip").write_text("non è uno zip")
    for name, cause in [("bomba.zip", "oltre il limite"), ("testo.zip", "illeggibile"), ("assente.zip", "non esiste")]:
        with pytest.raises(Refused, match=cause):
            call_command("verify", str(tmp_path / name))


def test_the_checker_knows_each_facts_key():
    by_pseudonym = {"registers.consumption": ("private_digest", "year"), "registers.pointrule": ("private_digest",)}
    assert {table: by_pseudonym.get(table, fact_models()[table].KEY) for table in KEYS} == {
        table: tuple(key.split()) for table, key in KEYS.items()
    }
