import re
import shutil
import signal

import psycopg
import pytest
from django.apps import apps
from django.urls import reverse

from registers.ledger.models import Immutable
from tests.support.compose import SECRETS, Stack, compose_config
from tests.support.installation import EXAMPLE_FILES, Installation
from tests.support.processes import wait_until
from tests.support.register import PASSWORD, VAT
from tests.support.visitor import ADD_MANAGER, MANAGER, Visitor, recorded_heats, stored_heat


@pytest.mark.parametrize("lacking", [*SECRETS, "MTLT_SITE_URL"])
def test_no_secret_has_a_default(lacking):
    config = compose_config(**{name: "x" for name in (*SECRETS, "MTLT_SITE_URL") if name != lacking})
    assert config.returncode != 0
    assert lacking in config.stderr


@pytest.fixture
def stack(workplace, from_wheel, unprivileged):
    """Up to where the application's own services would start."""
    stack = Stack(workplace, from_wheel, unprivileged)
    try:
        stack.start("postgres", "redis")
        for _ in range(2):  # it runs again at every `up`
            stack.call("migrate", *stack.command("migrate"), check=True)
        yield stack
    finally:
        stack.down()


def example_files(workplace):
    return [shutil.copy(file, workplace) for file in EXAMPLE_FILES]


def test_the_application_role_can_only_add_to_the_register(stack, unprivileged, from_wheel, workplace):
    """Also after a restore, which builds the tables anew."""
    laptop = Installation(workplace / "laptop", workplace, [*unprivileged, from_wheel / "mtlt"])
    laptop.run("import_files", *example_files(workplace))
    laptop.run("backup", "copia.zip")
    assert "proprietario" in stack.mtlt("web").refusal("restore", "copia.zip")
    assert b"Verifica riuscita" in stack.mtlt("migrate").run("restore", "-", stdin=laptop.run("backup", "-"))
    assert stack.mtlt("web").run("verify") == laptop.run("verify")

    owners = stack.secrets["MTLT_OWNER_PASSWORD"]
    assert [name for name in stack.services if owners in str(stack.variables(name))] == ["migrate", "postgres"]
    attempts = ["SET session_replication_role = replica", "DROP FUNCTION mtlt_refuse_change CASCADE"]
    for table in (model._meta.db_table for model in apps.get_models() if issubclass(model, Immutable)):
        attempts += [f"DELETE FROM {table}", f"TRUNCATE {table}", f"DROP TABLE {table} CASCADE"]
        attempts += [f"ALTER TABLE {table} DISABLE TRIGGER append_only", f"DROP TRIGGER append_only ON {table}"]
    with stack.database() as database:
        for attempt in [*attempts, "UPDATE registers_entry SET reason = ''", "CREATE TABLE other ()"]:
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                database.execute(attempt)


def test_the_application_role_can_do_all_that_the_demo_does_and_back_it_up(stack, unprivileged, from_wheel, workplace):
    web = stack.mtlt("web")
    del web.env["CELERY_BROKER_URL"]  # the story waits for no worker
    web.run("shell", "--command", "from reporting.demo import story; story.tell()")

    laptop = Installation(workplace / "laptop", workplace, [*unprivileged, from_wheel / "mtlt"])
    laptop.run("restore", "-", stdin=web.run("backup", "-"))
    assert laptop.run("verify") == web.run("verify")


def test_the_services_work_behind_tls_and_outlive_their_servers(stack, workplace):
    web = stack.mtlt("web")
    assert b"no issues (0 silenced)" in web.run("check", "--deploy", "--fail-level=WARNING")
    stack.start("web", "worker", "beat")
    certificate = stack.start_proxy()

    link = re.search(f"{stack.address}(/primo-avvio/\\S+)", stack.running["web"].output())[1]
    with Visitor(stack.address, certificate) as newcomer:
        page = newcomer.open(link)
        newcomer.submit(page, email="capo@example.org", password=PASSWORD, password_again=PASSWORD)
        assert {cookie.name: cookie.secure for cookie in newcomer.cookies}["sessionid"]
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        plain = newcomer.get(f"http://127.0.0.1:{stack.ports['8000']}/", allow_redirects=False)
        assert plain.headers["Location"] == f"{stack.address}/"

    web.run("import_files", *example_files(workplace))
    web.run("shell", "--command", ADD_MANAGER)
    with Visitor(stack.address, certificate) as manager:
        manager.log_in().correct_heat(101)
        with stack.database() as database:
            assert wait_until(lambda: stored_heat(database)) == 101
            stack.running["redis"].kill()
            manager.correct_heat(102)
            assert stored_heat(database) is None
            stack.start("redis")
            assert wait_until(lambda: stored_heat(database)) == 102

        stack.running["postgres"].child.send_signal(signal.SIGINT)
        stack.running["postgres"].child.wait()
        assert not stack.is_healthy("web")
        assert manager.open("/healthz").ok
        assert manager.open("/").status_code == 503
        stack.start("postgres")
        manager.correct_heat(103)

        evidence = manager.submit(
            manager.open(reverse("attach_to_year", args=[VAT])), files={"file": ("a.bin", bytes(30_000_000))}, year=2025
        )
        assert "a.bin" in evidence.text
        assert manager.open(reverse("export", args=[VAT, 2025, "pdf"])).content.startswith(b"%PDF")

    with stack.database() as database:
        assert wait_until(lambda: stored_heat(database)) == 103
        assert recorded_heats(database) == [101, 102, 103]
    assert b"Verifica riuscita" in web.run("verify")
    assert all(map(stack.is_healthy, ("web", "worker", "beat")))
    assert [stack.running[name].stop() for name in ("beat", "worker", "web")] == [0, 0, 0]

    logs = "".join(process.output() for process in stack.running.values())
    assert "POST /account/login/ 302" in logs
    assert "permission denied" not in logs
    for private in (MANAGER, "capo@", PASSWORD, VAT, *stack.secrets.values()):
        assert private not in logs
