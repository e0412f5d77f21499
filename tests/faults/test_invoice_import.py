"""An import of invoices whose worker dies, and two imports of the same invoices at once."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Barrier

from django.core.management import call_command
from django.db import connection, connections

from registers.files.store import Upload
from registers.invoices.issued.models import Invoice
from registers.invoices.storing import jobs, seats
from registers.invoices.storing.models import ImportJob, MemberOutcome
from registers.invoices.tasks import import_invoices
from registers.jobs import start_after_commit
from registers.ledger import chain
from registers.ledger.models import Entry
from reporting.verification.register import verify_register
from tariffs import shipped
from tests.support.api import OWN, done, named_file, program
from tests.support.invoices import AUTHOR, archive, charge, totals, usual_rules, xml
from tests.support.processes import wait_until
from tests.support.register import VAT, put, small_operator, volume


def queue(numbers):
    return jobs.queue(
        VAT, Upload("fatture.zip", archive(*((f"{n}.xml", xml(number=str(n))) for n in numbers))), author=AUTHOR
    )


@contextmanager
def batch_held(when):
    """That batch writes its invoices, shares and totals, then waits at the last step before it commits."""
    with connection.cursor() as cursor:
        cursor.execute(
            "CREATE OR REPLACE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS"
            " 'BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NEW; END';"
            f" CREATE TRIGGER hold BEFORE UPDATE OF done ON registers_importjob FOR EACH ROW WHEN ({when})"
            " EXECUTE FUNCTION hold(); SELECT pg_advisory_lock(7)"
        )
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(7); DROP FUNCTION hold CASCADE")


def waiting_for(mode):
    """How many wait for an advisory lock. A worker whose piece is ready waits for a shared one."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_locks WHERE NOT granted AND locktype = 'advisory' AND mode = %s"
            " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())",
            [mode],
        )
        return cursor.fetchone()[0]


def test_workers_outlive_a_kill_in_mid_import_and_share_a_billing_table_between_edits(worker):
    """One test, since a worker is slow to start."""
    small_operator()
    usual_rules()
    a_killed_worker_is_followed_by_one_that_counts_nothing_twice(worker)
    two_share_a_billing_table_and_let_an_edit_in(worker)
    assert verify_register().ok


def a_killed_worker_is_followed_by_one_that_counts_nothing_twice(worker):
    count = jobs.BATCH_MEMBERS + 20
    job = queue(range(count))
    with batch_held("OLD.done > 0"):
        start_after_commit(import_invoices, job.pk)
        worker.start().wait_for(lambda: waiting_for("ExclusiveLock"))
        worker.kill()
    job.refresh_from_db()
    assert (job.done, job.finished_at, Invoice.objects.count()) == (jobs.BATCH_MEMBERS, None, jobs.BATCH_MEMBERS)
    assert totals() == {"allocated": f"{120 * jobs.BATCH_MEMBERS}.00"}

    worker.start()
    assert wait_until(lambda: ImportJob.objects.exclude(finished_at=None).first()).counts == {"new": count}
    assert Invoice.objects.count() == MemberOutcome.objects.count() == count
    assert totals() == {"allocated": f"{120 * count}.00"}


def two_share_a_billing_table_and_let_an_edit_in(worker):
    clerk, before, count = program("clerk"), Invoice.objects.count(), 2 * jobs.BATCH_MEMBERS + 1
    rows = "".join(f"{n}/T;11/02/2026;TLR-{n};Quota fissa;gen-26;120\n" for n in range(1000, 1000 + count))
    table = f"numero_fattura;data_fattura;utenza;descrizione;mese;importo_eur\n{rows}"
    sent = done(clerk.upload(f"{OWN}/imports", files=named_file("righe.csv", table.encode())))

    def edit():
        try:
            put(volume("1", "120"))
        finally:
            connections.close_all()

    with ThreadPoolExecutor(1) as pool, batch_held("OLD.done = 0"):
        done(clerk.post(f"{OWN}/imports/{sent['id']}/confirmation"))
        queued = chain.head(VAT).number
        assert Invoice.objects.count() == before
        worker.wait_for(lambda: waiting_for("ExclusiveLock") and waiting_for("ShareLock"))
        pool.submit(edit)
        worker.wait_for(lambda: waiting_for("ExclusiveLock") == 2)
    worker.wait_for(lambda: not ImportJob.objects.filter(finished_at=None).exists())

    entries = Entry.objects.filter(chain=VAT, number__gt=queued).order_by("number")
    stored = [(table, own["rows"]) for entry in entries for table, own in entry.content.items()]
    piece = (Invoice.table(), jobs.BATCH_MEMBERS)
    assert stored == [piece, ("registers.volume", 1), piece, (Invoice.table(), 1)]
    assert totals() == {"allocated": f"{120 * (before + count)}.00"}


def stored_by(hands, job):
    """How many batches each stored, and what the job left, without what depends on the moment or on ids."""
    start = Barrier(hands)

    def work(_hand):
        stored = []
        try:
            connection.ensure_connection()
            start.wait()
            jobs.advance(job.pk, stored.append)
        finally:
            connections.close_all()
        return len(stored)

    with ThreadPoolExecutor(hands) as pool:
        batches = list(pool.map(work, range(hands)))
    job.refresh_from_db()
    invoices = Invoice.objects.order_by("id").values_list("entry__number", "number", "copy", "location", "content_hash")
    outcomes = MemberOutcome.objects.order_by("id").values_list("name", "status", "invoice__location")
    return batches, (job.done, job.counts, job.percent, list(invoices), list(outcomes), totals())


def test_an_import_shared_by_three_stores_what_one_alone_does(transactional_db, monkeypatch):
    monkeypatch.setattr(jobs, "BATCH_MEMBERS", 4)
    members = [(f"{n}.xml", xml(charge(f"{100 + n // 25}.00"), number=str(n % 20))) for n in range(30)]
    content = archive(*members[:9], ("dentro.zip", archive(*members[9:19])), ("rotta.xml", b"<"), *members[19:])
    results = []
    for hands in (1, 3):
        if results:
            call_command("flush", interactive=False)
            shipped.install()
        small_operator()
        usual_rules()
        results.append(stored_by(hands, jobs.queue(VAT, Upload("fatture.zip", content), author=AUTHOR)))
    (_, alone), (batches, shared) = results
    assert sum(batches) == 8 > max(batches)
    assert alone[:3] == (31, {"new": 20, "duplicate": 5, "conflict": 5, "error": 1}, 100)
    assert shared == alone


def test_a_helper_leaves_for_an_import_that_nobody_has_begun(transactional_db):
    small_operator()
    first, second = queue(range(2)), queue(range(2, 4))

    def help_out():
        jobs.advance(first.pk)
        connections.close_all()

    with seats.take(first.pk), ThreadPoolExecutor(1) as pool:
        pool.submit(help_out).result()
        assert not Invoice.objects.exists()
        with seats.take(second.pk):
            pool.submit(help_out).result()
        assert Invoice.objects.count() == 2


def test_overlapping_imports_at_once_count_each_document_once(transactional_db, monkeypatch):
    small_operator()
    usual_rules()
    monkeypatch.setattr(jobs, "BATCH_MEMBERS", 7)
    first, second = queue(range(30)), queue(reversed(range(10, 40)))

    def work(job):
        try:
            jobs.advance(job.pk)
        finally:
            connections.close_all()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, [first, second, first]))
    assert Invoice.objects.count() == 40
    assert totals() == {"allocated": "4800.00"}
    assert MemberOutcome.objects.count() == 60
