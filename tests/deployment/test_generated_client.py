"""A client that openapi-python-client makes from the served schema, used as its README says."""

import importlib
import inspect
import io
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from django.core.handlers.wsgi import WSGIHandler

from tests.support.api import OPERATIONS, QUERIES, FullRegister, one_connection, volumes_file
from tests.support.register import VAT

PACKAGE = "mtlt_client"


class Generated:
    def __init__(self, folder):
        self.root, self.models, self.types = (
            importlib.import_module(PACKAGE + part) for part in ("", ".models", ".types")
        )
        self.places = {path.stem: path.parent.name for path in (folder / PACKAGE / "api").glob("*/[a-z]*.py")}

    def call(self, name, program, **arguments):
        """The parsed answer. A choice is given by its value, and turned into the client's own type."""
        function = importlib.import_module(f"{PACKAGE}.api.{self.places[name]}.{name}").sync_detailed
        parameters, typed = inspect.signature(function).parameters, {}
        for key, value in arguments.items():
            key = key if key in parameters else f"{key}_"
            kind = (*getattr(parameters[key].annotation, "__args__", ()), parameters[key].annotation)[0]
            typed[key] = kind(value) if isinstance(value, str) else value
        transport = {"transport": httpx.WSGITransport(WSGIHandler()), "trust_env": False}
        client = self.root.AuthenticatedClient("http://localhost", program.secret, httpx_args=transport)
        with one_connection():
            answer = function(client=client, **typed)
        assert answer.status_code == 200, (name, answer.content)
        return answer.parsed


@pytest.fixture
def register(db, settings):
    settings.API_REQUESTS_PER_MINUTE = 100_000
    return FullRegister()


@pytest.fixture
def generated(register, tmp_path, monkeypatch):
    (tmp_path / "openapi.json").write_bytes(register.manager.get("openapi.json").content)
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = ["--path=openapi.json", "--config=config.json", "--meta=none", f"--output-path={PACKAGE}"]
    command = [Path(sys.executable).with_name("openapi-python-client"), "generate", *options, "--fail-on-warning"]
    made = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert made.returncode == 0, made.stdout + made.stderr
    monkeypatch.syspath_prepend(tmp_path)
    return Generated(tmp_path)


def test_a_generated_client_reads_everything_downloads_every_file_and_writes(register, generated):
    assert set(generated.places) == set(OPERATIONS)
    failures = {}
    for name, operation in OPERATIONS.items():
        if operation.method == "GET":
            try:
                known = register.arguments(operation)
                route = {key: value for key, value in known.items() if f":{key}>" in operation.route}
                parsed = generated.call(name, register.caller(operation), **route, **QUERIES.get(name, {}))
                assert parsed.to_dict() if operation.output else parsed.payload.read()
            except Exception as error:
                failures[name] = repr(error)[:200]
    assert failures == {}

    pdf = generated.call("report", register.manager, vat=VAT, year=2024, format="pdf")
    assert pdf.payload.read().startswith(b"%PDF")

    file = generated.types.File(io.BytesIO(volumes_file("2026-08").read()), "volumi.csv", "text/csv")
    sent = generated.call(
        "import_send", register.manager, vat=VAT, body=generated.models.NewImportRequest(files=[file])
    )
    body = generated.models.ConfirmationRequest(reason="Prova")
    generated.call("import_confirm", register.manager, vat=VAT, id=sent.id, body=body)
    volumes = generated.call("volumes_list", register.manager, vat=VAT, month="2026-08").results
    assert [volume.heat_mwh for volume in volumes] == ["1500.5"]
