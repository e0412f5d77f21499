"""Documents and waiting uploads in an S3-compatible store."""

import io
import random
import shutil
import socket
from datetime import UTC, datetime, timedelta
from zipfile import ZipFile

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from mtlt_site.backup import restoring, writing
from mtlt_site.settings import extras
from mtlt_site.settings.storage import store_address
from registers.access.rights import access_on
from registers.documents.models import Attachment
from registers.evidence import attaching
from registers.files import bucket, s3_client
from registers.files.places import StoreDown
from registers.files.store import Upload, intact_path, is_intact, open_document, path_of
from registers.invoices.issued.models import Invoice
from registers.invoices.storing import jobs
from registers.invoices.storing.models import ImportJob
from registers.invoices.storing.originals import original
from registers.ledger.models import Entry
from registers.ledger.position import Position
from registers.refusals import Refused
from reporting.api.errors import handle
from reporting.nightly import tasks
from reporting.price_sheets.content import notice_content
from reporting.price_sheets.publishing import publish
from reporting.proof.models import VerificationRun
from reporting.seals.queries import sealed_file
from tariffs.contracts.models import SafeguardChoice
from tariffs.imports import staging
from tariffs.imports.operation import Order, record_import
from tests.support import invoices
from tests.support.imports import text_file
from tests.support.register import VAT, make_user, put
from tests.support.submissions import complete_2024, sealed
from tests.support.verifying import bundle_of, verify

DOCUMENT = Upload("verbale.pdf", b"letture dei contatori")
VOLUMES = "rete;categoria;mese;calore_mwh;ricavi_eur\nR1;DOM;2026-10;1;100\n"


@pytest.fixture(autouse=True)
def _no_pause_between_attempts(monkeypatch):
    monkeypatch.setattr("botocore.retries.standard.ExponentialBackoff.delay_amount", lambda *_: 0)


def attached(upload=DOCUMENT):
    return attaching.attach(VAT, upload, author="prova@example.org", year=2026)


def as_another_machine(settings):
    shutil.rmtree(settings.COPIES_DIR, ignore_errors=True)


def moved(*arguments):
    call_command("move_documents", *arguments, stdout=(output := io.StringIO()))
    return output.getvalue()


def test_a_seal_and_its_bundle_need_no_folder(db, in_store, settings, tmp_path):
    complete_2024()
    submission = sealed()
    assert not settings.DOCUMENTS_DIR.exists()
    assert sealed_file(submission, "pdf").read_bytes() == in_store.document(submission.pdf_sha256).get()["Body"].read()
    assert "Verifica riuscita" in verify(bundle_of(tmp_path))


def test_verify_reads_the_store_and_tells_down_from_lost(operator, in_store, settings, monkeypatch):
    attached()
    path_of(DOCUMENT.sha256).write_bytes(b"copia rovinata")
    assert is_intact(DOCUMENT.sha256)
    assert intact_path(DOCUMENT.sha256).read_bytes() == DOCUMENT.content
    in_store.document(DOCUMENT.sha256).put(Body=b"altro")
    with pytest.raises(Refused, match=r"verbale\.pdf.*manca o è stato sostituito"):
        verify()
    as_another_machine(settings)
    assert not path_of(DOCUMENT.sha256).exists()
    in_store.document(DOCUMENT.sha256).delete()
    assert not is_intact(DOCUMENT.sha256)

    settings.STORAGE = {**in_store.address, "bucket_name": "sbagliato"}
    with pytest.raises(StoreDown, match="il bucket non esiste"):
        verify()
    in_store.stop()
    monkeypatch.setattr(tasks, "is_due", lambda now: True)
    tasks.verify_if_due()
    assert not VerificationRun.objects.exists()


def test_a_store_that_is_down_refuses_the_edit_and_loses_nothing(db, in_store, login, settings):
    def send():
        file = SimpleUploadedFile(DOCUMENT.name, DOCUMENT.content)
        return client.post(reverse("attach_to_year", args=[VAT]), {"file": file, "year": 2026})

    complete_2024()
    put(SafeguardChoice(operator_id=VAT, year=2024, chosen=True))
    client, earlier = login("clerk"), attached(Upload("prima.pdf", b"prima"))
    access = access_on(make_user("manager"), timezone.localdate())
    staged = staging.stage([text_file(VOLUMES)], VAT, author="prova@example.org")
    staging.order_of(staged, access)
    sheet = publish(notice_content(Position.at(VAT), 2024), author="a", at=datetime(2025, 1, 1, tzinfo=UTC))
    entries, attachments = Entry.objects.count(), Attachment.objects.count()

    in_store.stop()
    assert Client().get(reverse("public_pdf", args=[VAT, sheet.pk])).status_code == 503
    assert "non è raggiungibile (nessuna risposta)" in send().text
    with pytest.raises(Refused, match="Nulla è stato registrato") as refusal:
        staging.confirm(staged, access, author="prova@example.org")
    assert handle(refusal.value, {}).status_code == 503
    assert Entry.objects.count() == entries
    assert client.get(earlier.get_absolute_url()).status_code == 503
    assert client.get("/readyz").json() == {"ok": False, "database": True, "documents": False}

    in_store.start()
    as_another_machine(settings)
    assert send().status_code == 302
    staging.confirm(staged, access, author="prova@example.org")
    assert Attachment.objects.count() == attachments + 2
    assert client.get(earlier.get_absolute_url()).getvalue() == b"prima"


def test_a_store_that_hangs_is_given_up_on(settings, monkeypatch):
    monkeypatch.setattr(bucket, "ANSWER_SECONDS", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.STORAGE = store_address(f"http://a:b@127.0.0.1:{silent.getsockname()[1]}/mtlt")
        with pytest.raises(StoreDown, match="nessuna risposta"):
            DOCUMENT.store()


def test_waiting_uploads_leave_the_store_even_if_it_was_down(operator, in_store, django_capture_on_commit_callbacks):
    first, second, held = (staging.stage([text_file(VOLUMES)], VAT, author=author) for author in ("a", "a", ""))
    with django_capture_on_commit_callbacks(execute=True):
        staging.discard(first)
    assert len(in_store.keys()) == 2
    in_store.stop()
    with django_capture_on_commit_callbacks(execute=True):
        staging.discard(second)
    in_store.start()
    staging.discard_forgotten(timezone.now() + timedelta(8))
    assert in_store.keys() == [f"staged/{held.pk.hex}/{held.files[0]['sha256']}"]


def test_one_invoice_is_read_without_fetching_its_archive(operator, in_store, settings, monkeypatch):
    noise, invoice = random.Random(1).randbytes(9 * 2**20), invoices.xml()  # large enough to be sent in parts
    invoices.load(("allegato.pdf", noise), invoice)
    as_another_machine(settings)
    fetched, start = [], bucket._Ranges.__init__

    def counting(self, fetch, size):
        start(self, lambda first, last: fetched.append(last - first + 1) or fetch(first, last), size)

    monkeypatch.setattr(bucket._Ranges, "__init__", counting)
    assert original(Invoice.objects.get()) == invoice
    assert 0 < sum(fetched) < 2**20
    with open_document(Upload("vuoto", b"").store()) as empty:
        assert empty.read() == b""


def test_invoices_wait_for_a_store_that_went_down_after_taking_them(operator, in_store):
    result = record_import(Order([Upload("fatture.zip", invoices.archive(invoices.xml()))], VAT), author="a")
    in_store.stop()
    with pytest.raises(StoreDown, match="I file sono registrati"):
        result.follow_jobs(wait=True)
    job = ImportJob.objects.get(finished_at=None)
    in_store.start()
    jobs.advance(job.pk)
    assert Invoice.objects.count() == 1


def test_documents_move_to_the_store_and_back(operator, object_store, settings, tmp_path):
    with pytest.raises(Refused, match="MTLT_STORAGE_URL"):
        moved("--to", "store")
    settings.DATA_DIR = tmp_path
    attached()
    staging.stage([text_file(VOLUMES)], VAT, author="prova@example.org")
    (damaged := path_of(Upload("rovinato", b"com'era").store())).write_bytes(b"com'e'")

    settings.STORAGE = object_store.address
    with pytest.raises(Refused, match=damaged.name):
        moved("--to", "store")
    assert len(object_store.keys()) == 2
    damaged.unlink()
    object_store.document(DOCUMENT.sha256).put(Body=b"altro")
    assert "verificati: 1. Già presenti: 1" in moved("--to", "store", "--remove")
    assert not list(settings.DOCUMENTS_DIR.glob("*/*"))
    assert is_intact(DOCUMENT.sha256)

    assert "verificati: 2" in moved("--to", "folder", "--remove")
    settings.STORAGE = {}
    assert object_store.keys() == []
    assert is_intact(DOCUMENT.sha256)


def test_documents_go_from_one_store_to_another_in_a_backup(in_store, settings):
    """The whole of `backup` and `restore` is in tests/deployment."""
    DOCUMENT.store()
    with ZipFile(io.BytesIO(), "w") as archive:
        assert writing._write_documents(archive) == 1
        settings.STORAGE = {**in_store.address, "location": "altro"}
        assert not is_intact(DOCUMENT.sha256)
        restoring._store_documents(archive)
        assert is_intact(DOCUMENT.sha256)
        in_store.stop()
        with pytest.raises(StoreDown):
            writing._write_documents(archive)


def test_the_client_asks_only_the_address_it_was_given(object_store, settings, monkeypatch):
    """The account's own AWS settings all point to a second port of ours, where nothing must arrive."""
    with socket.create_server(("127.0.0.1", 0)) as other:
        elsewhere = f"http://127.0.0.1:{other.getsockname()[1]}"
        for name in ("AWS_ENDPOINT_URL", "AWS_EC2_METADATA_SERVICE_ENDPOINT", "http_proxy"):
            monkeypatch.setenv(name, elsewhere)
        for name in ("AWS_EC2_METADATA_DISABLED", "no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        for name, value in {"DEFAULTS_MODE": "auto", "PROFILE": "altro", "SESSION_TOKEN": "altrui"}.items():
            monkeypatch.setenv(f"AWS_{name}", value)
        settings.STORAGE = object_store.address
        assert is_intact(DOCUMENT.store())
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()
        session = s3_client.client(object_store.address, seconds=1)._create_session()
        assert session.get_credentials().get_frozen_credentials()[:3] == ("prova", "se/gre+to", None)
        assert session._session.get_component("credential_provider").providers == []


def test_the_address_is_read_as_people_paste_it(monkeypatch):
    address = store_address("https://CHIAVE:a/b+c%40@s3.example.org/registro/mtlt/prova/?region=eu-south-1\n")
    assert list(address.values()) == [
        "https://s3.example.org",
        "CHIAVE",
        "a/b+c@",
        "registro",
        "mtlt/prova",
        "eu-south-1",
    ]
    for wrong in (
        "s3://registro",
        "https://s3.example.org/registro",
        "https://a:b@s3.example.org",
        "https://a:b@h/b/..",
    ):
        with pytest.raises(ImproperlyConfigured, match="deve avere la forma"):
            store_address(wrong)
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(ImproperlyConfigured, match=r"pip install .*\[s3\]"):
        store_address("https://a:b@s3.example.org/registro")
