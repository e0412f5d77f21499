import os
import signal

import pytest

from tests.support.installation import Installation
from tests.support.processes import free_port
from tests.support.register import VAT


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["importa"], "«importa» non esiste"),
        (["report", "--year", "2025"], "manca --operator"),
        (["verify", "assente.zip"], "assente.zip"),
        (["read_invoices", "assente.xml"], "non leggibili"),
    ],
)
def test_what_needs_no_database_starts_none(tmp_path, arguments, said):
    new = Installation(tmp_path / "data", tmp_path, LC_ALL="C", PYTHONUTF8=0)
    assert said in new.refusal(*arguments)
    assert not new.data_folder.exists()


@pytest.mark.parametrize(
    ("variable", "value", "said"),
    [
        ("DATABASE_URL", "postgres://mtlt:riservata@127.0.0.1:{closed}/mtlt", "Il database non risponde"),
        ("DATABASE_URL", "sqlite:///riservata.db", "DATABASE_URL"),
        ("MTLT_SITE_URL", "registro.example.org", "MTLT_SITE_URL"),
    ],
)
def test_a_wrong_setting_is_named_without_its_password(tmp_path, variable, value, said):
    message = Installation(tmp_path / "data", tmp_path, **{variable: value.format(closed=free_port())}).refusal(
        "verify"
    )
    assert said in message
    assert "riservata" not in message


def test_a_data_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "un file").touch()
    assert "un file" in Installation(tmp_path / "un file" / "data", tmp_path).refusal("verify")


def test_a_reader_that_leaves_early_causes_no_traceback(installation):
    reader, writer = os.pipe()
    os.close(reader)
    child = installation.spawn("report", "--operator", VAT, "--year", 2025, "--format", "json", stdout=writer)
    os.close(writer)
    assert child.communicate(timeout=300)[1] == b""
    assert child.returncode == 128 + signal.SIGPIPE
    assert installation.embedded.process_id() is None
