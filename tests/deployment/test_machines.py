"""Several machines, each with folders of its own, that share only PostgreSQL, Redis and the object store."""

import json
import time

import pytest
from django.urls import reverse
from redis import Redis

from registers.invoices.storing.jobs import BATCH_MEMBERS
from tests.support.installation import EXAMPLE_FILES, address_of
from tests.support.invoices import archive, xml
from tests.support.processes import free_port, listens, wait_until
from tests.support.register import VAT
from tests.support.visitor import ADD_MANAGER, Visitor, recorded_heats, stored_heat

INVOICES = 5 * BATCH_MEMBERS + 7


@pytest.fixture
def start(servers):
    """Starts a command on a new machine of that name, which its connections to the database bear too."""

    def start(name, *command, broker=True, **variables):
        machine = servers.machine(name, PGAPPNAME=name, **variables)
        if not broker:
            del machine.env["CELERY_BROKER_URL"]
        servers.running[name] = machine.background(*command)
        return servers.running[name]

    return start


def waiting(database):
    """The machines that wait for a lock, once for each of their connections that does."""
    database.execute("SELECT pg_stat_clear_snapshot()")
    query = "SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE NOT granted ORDER BY 1"
    return [row[0] for row in database.execute(query)]


def one(database, query):
    return database.execute(query).fetchone()[0]


def fail_over(visitor, page, *, dead, to):
    """The machine that showed the page dies, and the other gets its form."""
    dead.kill()
    page.url, visitor.address = page.url.replace(visitor.address, address_of(to)), address_of(to)
    return visitor.confirm(page)


def test_two_web_servers_and_two_workers_lose_nothing_when_each_is_killed_in_turn(servers, start, object_store):
    store = {"MTLT_STORAGE_URL": object_store.url}
    ports = free_port(), free_port()
    webs = [start(f"web{n}", "serve", "--port", port, "--processes", 2, **store) for n, port in enumerate(ports)]
    workers = [start(f"worker{n}", "worker", "--processes", 1, **store) for n in range(2)]
    start("beat", "beat", **store)
    console = servers.machine("console", **store)
    console.run("import_files", *EXAMPLE_FILES)
    console.run("shell", "--command", ADD_MANAGER)
    invoices = [xml(number=str(number)) for number in range(INVOICES)]

    with Visitor(address_of(webs[0])) as manager, servers.database() as database, servers.database() as brake:
        preview = manager.log_in().preview_heat(101)
        assert "Importazione conclusa" in fail_over(manager, preview, dead=webs[0], to=webs[1]).text
        assert wait_until(lambda: stored_heat(database)) == 101

        webs[0].start()
        brake.execute("SELECT pg_advisory_lock(hashtextextended(%s, 0))", [f"batches {VAT}"])
        preview = manager.preview("fatture.zip", archive(*invoices))
        webs[0].wait_for(lambda: listens(ports[0]))
        assert fail_over(manager, preview, dead=webs[1], to=webs[0]).ok

        # Each worker has read its piece, and none has a process left for long jobs: an edit still gets its result.
        wait_until(lambda: waiting(database) == ["worker0", "worker1"])
        manager.correct_heat(102)
        assert wait_until(lambda: stored_heat(database)) == 102

        # From here a batch stops just before it commits, with its invoices written.
        stop_batches = "BEGIN; LOCK TABLE registers_memberoutcome IN SHARE MODE"
        brake.execute(f"{stop_batches}; SELECT pg_advisory_unlock_all()")
        for worker in workers:
            wait_until(lambda: waiting(database) == ["worker0", "worker1"])
            done = one(database, "SELECT done FROM registers_importjob")
            worker.kill()
            while one(database, "SELECT done FROM registers_importjob") == done:  # the other goes on alone
                wait_until(lambda: waiting(database))
                brake.execute(f"COMMIT; {stop_batches}")
            worker.start()
        brake.execute("COMMIT")

        wait_until(lambda: one(database, "SELECT finished_at FROM registers_importjob"))
        assert one(database, "SELECT counts FROM registers_importjob") == {"new": INVOICES}
        assert one(database, "SELECT array_agg(number::int ORDER BY id) FROM registers_invoice") == [*range(INVOICES)]
        batches = database.execute("SELECT count(*) FROM registers_invoice GROUP BY entry_id ORDER BY entry_id")
        assert [size for (size,) in batches] == [*[BATCH_MEMBERS] * 5, 7]
        assert one(database, "SELECT sum(amount_eur) FROM registers_bucket") == 120 * INVOICES
        assert recorded_heats(database) == [101, 102]
        last = one(database, "SELECT max(id) FROM registers_invoice")
        assert manager.open(reverse("invoice_original", args=[VAT, last])).content == invoices[-1]

    assert b"Verifica riuscita" in console.run("verify")
    assert not list(servers.workplace.glob("*/data/documents/*"))
    assert [process.stop() for process in (webs[0], workers[0])] == [0, 0]


def test_with_no_broker_one_process_of_two_servers_keeps_the_schedule_and_another_takes_over(servers, start):
    console = servers.machine("console")
    webs = {name: start(name, "serve", "--port", 0, "--processes", 2, broker=False) for name in ("first", "second")}
    for web in webs.values():
        address_of(web)

    with servers.database() as database:
        with database.transaction():
            database.execute("LOCK TABLE tariffs_recompute")  # each sweep that runs stops here
            wait_until(lambda: waiting(database))
            time.sleep(3 * float(console.env["MTLT_SWEEP_SECONDS"]))
            (keeper,) = waiting(database)
            webs[keeper].kill()
        console.run("import_files", *EXAMPLE_FILES)  # its message goes to a broker that nobody reads
        assert wait_until(lambda: stored_heat(database))


def test_of_two_beats_one_keeps_the_schedule_and_the_other_takes_over(servers, start):
    def senders():
        with Redis.from_url(console.env["CELERY_BROKER_URL"]) as queue:
            queue.delete("celery")
            wait_until(lambda: queue.llen("celery") >= 8)
            return {json.loads(message)["headers"]["origin"] for message in queue.lrange("celery", 0, -1)}

    console = servers.machine("console")
    beats = {name: start(name, "beat") for name in ("first", "second")}
    with servers.database() as database:
        wait_until(lambda: all(any(servers.workplace.glob(f"{name}/data/beat-schedule*")) for name in beats))
        [sender] = senders()
        holder = "SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE locktype = 'advisory'"
        beats[one(database, holder)].kill()
    assert senders() - {sender}
