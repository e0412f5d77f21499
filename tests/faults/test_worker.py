"""Recomputes on a real Celery worker and a real Redis, with each of the two failing in turn."""

from datetime import date
from decimal import Decimal

from django.db import connection, transaction
from redis import Redis

from registers.ledger.position import Position
from registers.recording import record
from tariffs.results import parts
from tariffs.results.models import MonthResult, Recompute
from tariffs.results.tasks import recompute
from tariffs.results.years import compute_year, stored_year
from tests.support.processes import wait_until
from tests.support.register import VAT, market_value, small_operator, volume


def enter(fact):
    record([fact], author="prova@example.org", reason="Prova")


def caught_up():
    """The stored months, once they equal a computation from the facts."""
    wait_until(lambda: not stored_year(VAT, 2026).updating)
    assert stored_year(VAT, 2026).summary == compute_year(Position.at(VAT), 2026).summary
    return MonthResult.objects.get()


def test_a_worker_recomputes_what_arrives_and_survives_the_loss_of_redis(worker, redis):
    small_operator()
    with Redis.from_url(redis.url) as queue:
        queue.flushall()
        enter(volume(heat="100"))
        assert queue.llen("celery") == 1
    assert stored_year(VAT, 2026).updating
    assert not MonthResult.objects.exists()

    worker.start()
    first = caught_up()
    assert first.cap_eur > 0

    enter(market_value("CMEM", "1", "€/GJ"))
    assert caught_up().cap_eur < first.cap_eur

    redis.kill()
    enter(volume(heat="250"))
    assert stored_year(VAT, 2026).updating
    redis.start()
    assert caught_up().heat_mwh == Decimal(250)


def test_a_worker_killed_in_mid_recompute_leaves_the_work_to_the_next(worker):
    small_operator()
    enter(volume(heat="100"))
    with transaction.atomic(), connection.cursor() as cursor:
        # The worker writes its results, then waits here to delete the request: the last step before it commits.
        cursor.execute("LOCK TABLE tariffs_recompute IN SHARE MODE")
        worker.start().wait_for(lambda: waiting_for(cursor, "tariffs_recompute"))
        worker.kill()
    assert stored_year(VAT, 2026).updating
    assert not MonthResult.objects.exists()

    worker.start()
    assert caught_up().heat_mwh == Decimal(100)


def test_workers_share_the_parts_of_a_large_recompute_and_one_may_die(worker, redis, monkeypatch):
    small_operator()
    record([volume(month=date(2026, month, 1)) for month in range(1, 11)], author="prova@example.org")
    monkeypatch.setattr(parts, "PART", 2)
    with Redis.from_url(redis.url) as queue:
        queue.flushall()
        recompute(VAT)
        assert (queue.llen("celery"), queue.llen("long")) == (0, parts.MOST_HANDS)
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("LOCK TABLE tariffs_monthresult IN SHARE MODE")
        worker.start().wait_for(lambda: len(waiting_for(cursor, "tariffs_monthresult")) == 2)
        taken = Recompute.objects.count() - len(Recompute.objects.select_for_update(skip_locked=True))
        worker.kill()
    assert taken == 2

    worker.start()
    wait_until(lambda: not stored_year(VAT, 2026).updating)
    assert stored_year(VAT, 2026).summary == compute_year(Position.at(VAT), 2026).summary
    assert MonthResult.objects.count() == 10


def waiting_for(cursor, table):
    cursor.execute("SELECT pid FROM pg_locks WHERE NOT granted AND relation = %s::regclass", [table])
    return cursor.fetchall()
