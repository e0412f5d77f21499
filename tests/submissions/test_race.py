"""A seal and an edit at once, on separate connections. The edit changes two figures in one entry."""

import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from threading import Event

import pytest
from django.db import connection, transaction

from registers.ledger.models import Entry
from registers.recording import record
from registers.refusals import Refused
from registers.volumes.models import Volume
from reporting.seals.models import Submission
from reporting.submissions import sealing
from tariffs.rules.models import DeclaredPrice
from tests.support.register import market_value
from tests.support.submissions import CAP, DECEMBER, complete_2024, sealed, sealed_json

PATIENCE = 60


@pytest.fixture
def vat(transactional_db):
    return complete_2024()


@pytest.fixture
def start():
    def alone(work, *arguments, **options):
        try:
            return work(*arguments, **options)
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        yield lambda *job, **options: pool.submit(alone, *job, **options)


def edit(vat):
    revenue = Volume.objects.current(vat).get().revised(revenue_eur=Decimal(9000))
    price = DeclaredPrice.objects.current(vat).get().revised(value=Decimal(0))
    return record([revenue, price], author="clerk@example.org", reason="prova").entries[0]


def wait_for_blocked(count):
    here = "database = (SELECT oid FROM pg_database WHERE datname = current_database())"
    limit = time.monotonic() + PATIENCE
    with connection.cursor() as cursor:
        while time.monotonic() < limit:
            cursor.execute(f"SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted AND {here}")
            if cursor.fetchone()[0] == count:
                return
            time.sleep(0.02)
    pytest.fail("nobody waited for the chain")


def test_edits_that_arrive_during_a_seal_are_wholly_after_it(vat, start, monkeypatch):
    rivals, compute_year = [], sealing.compute_year

    def with_rivals(position, year, **options):
        rate = market_value("IVA_GAS", "10", "%", DECEMBER)
        rivals.extend([start(edit, vat), start(record, [rate], author="admin@example.org", reason="prova")])
        wait_for_blocked(2)
        return compute_year(position, year, **options)

    monkeypatch.setattr(sealing, "compute_year", with_rivals)
    submission = sealed(vat)
    content = sealed_json(submission)
    assert (Decimal(content["R"]), Decimal(content["VR"])) == (12000, CAP)
    assert rivals[0].result(PATIENCE).previous_hash == submission.entry.hash
    assert content["receipt"][1].endswith(rivals[1].result(PATIENCE).entries[0].previous_hash)


def test_a_seal_that_arrives_during_an_edit_holds_all_of_it_or_is_sent_back(vat, start):
    seen, written, release = sealing.review(vat, 2024).digest, Event(), Event()

    def slow_edit():
        with transaction.atomic():
            entry = edit(vat)
            written.set()
            release.wait(PATIENCE)
        return entry

    editing = start(slow_edit)
    assert written.wait(PATIENCE)
    unreviewed, stale = start(sealed, vat), start(sealed, vat, reviewed=seen)
    wait_for_blocked(2)
    release.set()
    content = sealed_json(unreviewed.result(PATIENCE))
    assert (content["R"], content["VR"]) == ("9000.00", "970.00")
    assert content["receipt"][0].endswith(editing.result(PATIENCE).hash)
    assert isinstance(stale.exception(PATIENCE), Refused)


def test_one_form_sent_twice_at_once_seals_once(vat, start):
    seen = sealing.review(vat, 2024).digest
    first, second = (start(sealed, vat, reviewed=seen) for _twice in range(2))
    assert first.result(PATIENCE).pk == second.result(PATIENCE).pk == Submission.objects.get().pk
    assert Entry.objects.filter(action="seal").count() == 1
