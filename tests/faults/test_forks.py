"""A command shares work with copies of itself."""

import os

import pytest
from django.db import connection, transaction

from registers import forks


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(forks, "_allowed", True)
    monkeypatch.setattr(forks, "cores", lambda: 2)


def session():
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_backend_pid()")
        return str(cursor.fetchone()[0])


def test_a_copy_has_its_own_connection_and_its_failure_spares_the_command(transactional_db, two_cores, tmp_path):
    command, own, seen = os.getpid(), session(), tmp_path / "sessions"
    seen.mkdir()

    def work():
        (seen / session()).touch()
        if os.getpid() != command:
            raise ValueError

    with transaction.atomic():
        forks.beside(work, 3)
    assert [path.name for path in seen.iterdir()] == [own]
    forks.beside(work, 3)
    assert (len(list(seen.iterdir())), session()) == (2, own)
