"""An import of invoices whose worker dies, and two imports of the same invoices at once."""

from concurrent.futures import ThreadPoolExecutor

from django.db import connection, connections, transaction

from registers.documents.store import Upload
from registers.invoices.storing import jobs
from registers.invoices.storing.models import ImportJob, Invoice, MemberOutcome
from registers.invoices.tasks import import_invoices
from registers.jobs import start_after_commit
from reporting.verification.register import verify_register
from tests.support.invoices import AUTHOR, archive, totals, usual_rules, xml
from tests.support.processes import wait_until
from tests.support.register import VAT, small_operator


def queue(numbers):
    return jobs.queue(
        VAT, Upload("fatture.zip", archive(*((f"{n}.xml", xml(number=str(n))) for n in numbers))), author=AUTHOR
    )


def test_a_worker_killed_in_mid_import_is_followed_by_one_that_counts_nothing_twice(worker):
    small_operator()
    usual_rules()
    count = jobs.BATCH_MEMBERS + 20
    job = queue(range(count))
    with connection.cursor() as cursor:
        # The second batch writes its invoices, shares and totals, then waits here: the last step before it commits.
        cursor.execute(
            "CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS"
            " 'BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NEW; END';"
            " CREATE TRIGGER hold BEFORE UPDATE ON registers_importjob FOR EACH ROW WHEN (OLD.done > 0)"
            " EXECUTE FUNCTION hold()"
        )
        try:
            start_after_commit(import_invoices, job.pk)
            with transaction.atomic():
                cursor.execute("SELECT pg_advisory_xact_lock(7)")
                worker.start().wait_for(lambda: is_held(cursor))
                worker.kill()
        finally:
            cursor.execute("DROP FUNCTION hold CASCADE")
    job.refresh_from_db()
    assert (job.done, job.finished_at, Invoice.objects.count()) == (jobs.BATCH_MEMBERS, None, jobs.BATCH_MEMBERS)
    assert totals() == {"allocated": f"{120 * jobs.BATCH_MEMBERS}.00"}

    worker.start()
    assert wait_until(lambda: ImportJob.objects.exclude(finished_at=None).first()).counts == {"new": count}
    assert Invoice.objects.count() == MemberOutcome.objects.count() == count
    assert totals() == {"allocated": f"{120 * count}.00"}
    assert verify_register().ok


def is_held(cursor):
    here = "(SELECT oid FROM pg_database WHERE datname = current_database())"
    cursor.execute(f"SELECT 1 FROM pg_locks WHERE NOT granted AND objid = 7 AND database = {here}")
    return cursor.fetchone()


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
