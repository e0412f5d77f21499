"""Debian's PgBouncer between the product and Debian's PostgreSQL, with no setting made for us."""

import re

from tests.support.installation import EXAMPLE_FILES
from tests.support.processes import Process, free_port, listens
from tests.support.programs import need

SHOW_JIT = "from django.db import connection as c; k = c.cursor(); k.execute('SHOW jit'); print(k.fetchone()[0])"


def start_pooler(stack):
    port, folder = free_port(), stack.workplace
    (folder / "users.txt").write_text(f'"mtlt_application" "{stack.secrets["MTLT_APPLICATION_PASSWORD"]}"\n')
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\nmtlt = host=127.0.0.1 port={stack.ports['5432']}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "pool_mode = session\nauth_type = scram-sha-256\nauth_file = users.txt\n"
    )
    command = [*stack.unprivileged, need("pgbouncer", "/usr/sbin/pgbouncer"), "pgbouncer.ini"]
    stack.running["pooler"] = Process(command, folder / "pooler.log").start()
    stack.running["pooler"].wait_for(lambda: listens(port))
    return port


def test_the_register_works_through_pgbouncer_in_session_mode(servers):
    web = servers.machine("web")
    web.env["DATABASE_URL"] = re.sub(r":\d+/", f":{start_pooler(servers)}/", web.env["DATABASE_URL"])
    del web.env["CELERY_BROKER_URL"]

    assert web.run("shell", "--no-imports", "--command", SHOW_JIT).strip() == b"off"
    web.run("import_files", *EXAMPLE_FILES)
    assert b"Verifica riuscita" in web.run("verify")
    assert web.run("backup", "-").startswith(b"PK")
