import json
import os
import re
import signal
import socket
import stat
import subprocess
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest

from mtlt_site.serving.server import THREADS
from tests.support.installation import Installation, address_of
from tests.support.processes import wait_until
from tests.support.programs import ROOT, need
from tests.support.visitor import Visitor

EXPECTED_CAP = json.loads((ROOT / "tests" / "expected" / "2025.json").read_text())["VR"]


def test_first_commands_started_together_share_one_new_database_and_leave_it_stopped(tmp_path):
    new = Installation(tmp_path / "data", tmp_path)
    children = [new.spawn("verify") for _ in range(3)]
    outputs = [child.communicate(timeout=300) for child in children]

    assert [child.returncode for child in children] == [0, 0, 0], outputs
    assert len(set(outputs)) == 1  # one receipt: the shipped values were installed once
    assert b"shared:1:" in outputs[0][0]
    assert not (new.embedded.cluster / "postmaster.pid").exists()
    assert stat.S_IMODE(new.data_folder.stat().st_mode) == 0o700
    assert stat.S_IMODE((new.data_folder / "secret_key").stat().st_mode) == 0o600


def answer_to_upload(port, size):
    """The status with which the server meets the announcement, before any of the content is sent."""
    with socket.create_connection(("127.0.0.1", int(port))) as stream:
        stream.sendall(b"POST / HTTP/1.1\r\nContent-Length: %d\r\n\r\n" % size)
        return stream.makefile("rb").readline().split()[1]


def answers_beside_stalled_uploads(port):
    """More of them than all its processes have threads for Django."""
    with ExitStack() as uploads:
        for _ in range(5 * THREADS):
            stream = uploads.enter_context(socket.create_connection(("127.0.0.1", int(port))))
            stream.sendall(b"POST /lingua/ HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\na=")
        with Visitor(f"http://127.0.0.1:{port}") as visitor:
            return visitor.get(f"{visitor.address}/readyz", timeout=60).ok


def test_a_command_works_beside_a_server_and_the_last_user_stops_the_database(installation):
    server = installation.background("serve", "--port", "0")
    try:
        port = address_of(server).rpartition(":")[2]
        postgres = installation.embedded.process_id()
        assert installation.report()["VR"] == EXPECTED_CAP
        assert "--port" in installation.refusal("serve", "--port", port)
        assert installation.embedded.process_id() == postgres
        assert answer_to_upload(port, 3 * 1024**3) == b"413"
        assert answers_beside_stalled_uploads(port)

        place = installation.embedded.connection_settings()
        with pytest.raises(psycopg.OperationalError, match="password"):
            psycopg.connect(host=place["HOST"], port=place["PORT"], user=place["USER"], dbname=place["NAME"])
        assert (installation.embedded.cluster / "postmaster.pid").stat().st_uid != 0
        assert server.stop() == 0
    finally:
        server.kill()
    assert installation.embedded.process_id() is None
    assert not Path(place["HOST"]).exists()


def test_the_next_command_recovers_from_a_power_cut(installation):
    server = installation.background("serve", "--port", "0")
    address_of(server)
    postgres = installation.embedded.process_id()
    server.kill()
    os.kill(postgres, signal.SIGKILL)
    wait_until(lambda: installation.embedded.process_id() is None)
    # After a reboot the old process number belongs to some other program.
    leftover = installation.embedded.cluster / "postmaster.pid"
    leftover.write_text(leftover.read_text().replace(str(postgres), str(os.getpid()), 1))

    assert installation.report()["VR"] == EXPECTED_CAP
    assert "automatic recovery" in installation.embedded.log.read_text()
    assert not leftover.exists()


def remove_shared_memory(server):
    """As systemd does at logout, but only of this server: what its own processes map, and the segment that it names."""
    place = server.connection_settings()
    with psycopg.connect(host=place["HOST"], user=place["USER"], dbname=place["NAME"], **place["OPTIONS"]) as database:
        database.execute("ANALYZE")  # its statistics outgrow the first segment
        processes = [server.process_id(), database.info.backend_pid]
        mapped = "".join(Path(f"/proc/{process}/maps").read_text() for process in processes)
    for segment in set(re.findall(r"/dev/shm/PostgreSQL\.\d+$", mapped, re.M)):
        Path(segment).unlink()
    system_v = (server.cluster / "postmaster.pid").read_text().splitlines()[6].split()[1]
    subprocess.run([need("ipcrm"), "--shmem-id", system_v], check=True)


def test_the_database_outlives_the_removal_of_its_shared_memory(installation):
    with installation.embedded.in_use():
        remove_shared_memory(installation.embedded)
        assert installation.report()["VR"] == EXPECTED_CAP


def test_a_database_that_cannot_start_is_explained(installation):
    (installation.embedded.cluster / "PG_VERSION").write_text("9.6\n")
    assert "incompatible" in installation.refusal("verify")
