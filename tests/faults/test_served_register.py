"""`mtlt serve` on the embedded database, while things go wrong around it."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.installation import address_of
from tests.support.processes import wait_until
from tests.support.visitor import ADD_MANAGER, Visitor, recorded_heats, stored_heat


@pytest.fixture
def server(installation):
    installation.env["MTLT_SWEEP_SECONDS"] = "0.5"
    process = installation.background("serve", "--port", "0")
    yield process
    process.kill()


@pytest.fixture
def manager(installation, server):
    installation.run("shell", "--command", ADD_MANAGER)
    with Visitor(address_of(server)) as visitor:
        yield visitor.log_in()


def connect(installation):
    place = installation.embedded.connection_settings()
    names = {"host": place["HOST"], "port": place["PORT"], "user": place["USER"], "dbname": place["NAME"]}
    return psycopg.connect(**names, **place["OPTIONS"], autocommit=True)


def waiting(database):
    return database.execute("SELECT count(*) FROM pg_locks WHERE NOT granted").fetchone()[0]


def interrupt_database(installation, manager, preview, table, how):
    """Sends the form, and signals PostgreSQL while the request waits to write to `table`."""
    postgres = installation.embedded.process_id()
    database = connect(installation)
    database.execute(f"BEGIN; LOCK TABLE {table} IN SHARE MODE")
    with ThreadPoolExecutor() as pool:
        sent = pool.submit(manager.confirm, preview)
        wait_until(lambda: waiting(database))
        os.kill(postgres, how)
        answer = sent.result()
    database.close()
    wait_until(lambda: installation.embedded.process_id() not in (None, postgres) and manager.is_ready())
    return answer


@pytest.mark.long
def test_nothing_acknowledged_is_lost_when_the_database_is_killed_or_restarted(installation, manager):
    manager.correct_heat(101)

    preview = manager.preview_heat(102)
    answer = interrupt_database(installation, manager, preview, "registers_entry", signal.SIGKILL)
    assert (answer.status_code, "Il database non risponde" in answer.text) == (503, True)
    with connect(installation) as database:
        assert recorded_heats(database) == [101]

    # Sent again, the edit commits; this time it is the recompute that is cut short.
    interrupt_database(installation, manager, preview, "tariffs_monthresult", signal.SIGINT)
    with connect(installation) as database:
        assert wait_until(lambda: stored_heat(database)) == 102
        assert recorded_heats(database) == [101, 102]
    assert b"Verifica riuscita" in installation.run("verify")


@pytest.mark.long
def test_an_unwritable_document_stores_nothing_and_a_form_sent_twice_counts_once(installation, manager):
    documents = installation.data_folder / "documents"
    preview = manager.preview_heat(101)
    with connect(installation) as database:
        kept = documents.rename(documents.with_name("elsewhere"))
        documents.touch()  # unlike a permission, this stops root too
        assert "Impossibile conservare il documento volumi.csv" in manager.confirm(preview).text
        assert not manager.is_ready()
        assert recorded_heats(database) == []
        documents.unlink()
        kept.rename(documents)

        with ThreadPoolExecutor() as pool, database.transaction():
            database.execute("LOCK TABLE registers_entry IN SHARE MODE")
            clicks = [pool.submit(manager.confirm, preview) for _ in range(2)]
            wait_until(lambda: waiting(database) >= 2)
        assert [click.result().status_code for click in clicks] == [200, 200]
        assert manager.confirm(preview).status_code == 200
        assert recorded_heats(database) == [101]
        assert wait_until(lambda: stored_heat(database)) == 101
