"""Between the embedded database and the tests' server, which may be another PostgreSQL release."""

import io
import json
import os
import stat
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.db import connection

from mtlt_site.backup import writing
from mtlt_site.backup.restoring import restore_backup
from registers.files.store import Upload
from registers.ledger.models import Entry, Operator
from registers.refusals import Refused
from tests.support.installation import Installation
from tests.support.processes import database_url
from tests.support.register import EXAMPLE, VAT, make_user, put, small_operator, volume


@pytest.fixture
def empty_database(transactional_db):
    name = f"mtlt_restored_{os.getpid()}"
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name}")
    yield database_url(name)
    with connection.cursor() as cursor:
        cursor.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.mark.long
def test_a_register_moves_to_a_server_and_back(installation, empty_database, tmp_path):
    installation.run("backup", "copia.zip")
    assert stat.S_IMODE((tmp_path / "copia.zip").stat().st_mode) == 0o600

    server = Installation(tmp_path / "server", tmp_path, DATABASE_URL=empty_database, MTLT_SECRET_KEY="altra-" * 10)
    there = server.run("restore", "copia.zip").decode()
    assert "Verifica riuscita" in there
    assert "Ricevute confermate: 2" in there

    home = Installation(tmp_path / "home", tmp_path)
    archive = server.run("backup", "-")
    assert b"altra-" not in ZipFile(io.BytesIO(archive)).read("manifest.json")
    child = home.spawn("restore", "-")
    back, warning = (stream.decode() for stream in child.communicate(archive, timeout=300))
    assert back.splitlines()[1:] == there.splitlines()[1:]  # the same counts and the same receipts
    assert "MTLT_FORMER_SECRET_KEYS" in warning
    fallbacks = home.run(
        "shell", "-v0", "-c", "from django.conf import settings; print(*settings.SECRET_KEY_FALLBACKS)"
    )
    assert fallbacks.decode().split() == [(installation.data_folder / "secret_key").read_text()]

    (tmp_path / "volumi.csv").write_text(correction())
    home.run("import_files", "--operator", VAT, "--reason", "Conguaglio", "volumi.csv")  # new ids follow the old


def correction():
    header, row = (EXAMPLE / "volumi.csv").read_text().splitlines()[:2]
    return f"{header}\n{row.rpartition(',')[0]},1\n"


def backup():
    stream = io.BytesIO()
    writing.write_backup(stream)
    return stream.getvalue()


def rewritten(archive, change):
    stream = io.BytesIO()
    with ZipFile(io.BytesIO(archive)) as source, ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return stream.getvalue()


def with_evidence(fact):
    fact.upload = Upload("letture.csv", b"le letture dei contatori")
    return fact


@pytest.mark.long
def test_a_backup_is_one_moment_although_writing_goes_on(transactional_db, monkeypatch):
    small_operator()
    entries, write_table = Entry.objects.count(), writing._write_table

    def edit_elsewhere():
        put(volume())
        connection.close()

    def write_after_an_edit(*arguments):
        with ThreadPoolExecutor() as pool:
            pool.submit(edit_elsewhere).result()
        monkeypatch.undo()
        return write_table(*arguments)

    monkeypatch.setattr(writing, "_write_table", write_after_an_edit)
    tables = json.loads(ZipFile(io.BytesIO(backup())).read("manifest.json"))["tables"]
    assert Entry.objects.count() == entries + 1
    assert (tables["registers_entry"]["rows"], tables["registers_volume"]["rows"]) == (entries, 0)


@pytest.mark.long
def test_nothing_is_overwritten(transactional_db, tmp_path):
    call_command("backup", tmp_path / "copia.zip", stdout=io.StringIO())
    with pytest.raises(Refused, match="esiste già"):
        call_command("backup", tmp_path / "copia.zip")

    make_user("administrator")
    with pytest.raises(Refused, match="contiene già dei dati"):
        call_command("restore", tmp_path / "copia.zip")
    assert get_user_model().objects.count() == 1


@pytest.mark.long
def test_a_damaged_backup_changes_nothing_and_an_altered_document_is_named(transactional_db, settings, tmp_path):
    small_operator()
    put(with_evidence(volume()))
    archive = backup()
    call_command("flush", interactive=False, verbosity=0)
    settings.DOCUMENTS_DIR = tmp_path / "restored"

    later = rewritten(archive, lambda name, data: data.replace(b'"format": 1', b'"format": 2'))
    short = rewritten(archive, lambda name, data: b"" if name == "tables/registers_volume.tsv" else data)
    for bad, said in [(b"", "danneggiato"), (archive[:-50], "danneggiato"), (short, "danneggiato"), (later, "recente")]:
        with pytest.raises(Refused, match=said):
            restore_backup(io.BytesIO(bad))
        assert not Operator.objects.exists()

    (tmp_path / "copia.zip").write_bytes(
        rewritten(archive, lambda name, data: data.replace(b"dei contatori", b"false"))
    )
    with pytest.raises(Refused, match=r"letture\.csv"):
        call_command("restore", tmp_path / "copia.zip", stdout=io.StringIO())
    assert Operator.objects.get().vat == VAT
