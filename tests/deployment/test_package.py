import json
import re
import shutil
import subprocess

import pytest
from django.urls import reverse
from django.utils import translation

from tests.support.installation import EXAMPLE_FILES, Installation, address_of
from tests.support.invoices import xml
from tests.support.processes import environment
from tests.support.programs import ROOT
from tests.support.register import PASSWORD, VAT
from tests.support.visitor import Visitor

EXPECTED_CAP = json.loads((ROOT / "tests" / "expected" / "2025.json").read_text())["VR"]


@pytest.fixture(params=["from_wheel", "from_git"])
def programs(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def installed(programs, unprivileged, workplace):
    return Installation(workplace / "data", workplace, [*unprivileged, programs / "mtlt"])


def test_every_file_of_the_product_is_in_the_package(programs, repository):
    packages = next(programs.parent.glob("lib/*/site-packages"))
    places = dict.fromkeys(("mtlt_site", "reporting", "tariffs", "registers"), packages)
    places |= dict.fromkeys(("templates", "static", "locale"), packages / "mtlt_site")
    files = {path.relative_to(repository) for folder in places for path in (repository / folder).rglob("*.*")}
    assert len(files) > 100
    assert [file for file in files if not (places[file.parts[0]] / file).exists()] == []


def test_every_command_works(installed, programs, unprivileged, workplace):
    commands = re.findall(r"^  (\w+)", installed.run("help").decode(), re.MULTILINE)
    assert {"demo", "serve", "import_files", "report", "verify", "read_invoices", "backup", "restore"} <= {*commands}
    for command in commands:
        assert f"mtlt {command}".encode() in installed.run(command, "--help")
    assert re.fullmatch(rb"\d+\.\d+\.\d+\n", installed.run("--version"))

    installed.run("import_files", *(shutil.copy(file, workplace) for file in EXAMPLE_FILES))
    assert installed.report()["VR"] == EXPECTED_CAP
    for kind, start in {"csv": b"", "xlsx": b"PK", "pdf": b"%PDF", "bundle": b"PK"}.items():
        installed.run("report", "--operator", VAT, "--year", 2025, "--format", kind, "--output", kind)
        assert (workplace / kind).read_bytes().startswith(start)
    assert EXPECTED_CAP.encode() in installed.run("verify", "bundle")
    (workplace / "fattura.xml").write_bytes(xml(number="77/TLR"))
    assert b"77/TLR" in installed.run("read_invoices", "fattura.xml")
    for command in ("make_administrator", "reset_access"):
        assert b"capo@example.org" in installed.run(command, "capo@example.org", stdin=PASSWORD.encode())
    installed.run("backup", "copia.zip")

    by_default = Installation(workplace / ".local" / "share" / "mtlt", workplace, installed.program)
    del by_default.env["MTLT_DATA_DIR"]
    assert b"Verifica riuscita" in by_default.run("restore", "copia.zip")
    assert by_default.embedded.cluster.is_dir()


def test_the_demo_serves_its_pages_from_a_folder_of_its_own(installed):
    installed.env |= {"DATABASE_URL": "not for the demo", "MTLT_SITE_URL": "nor this"}
    demo = installed.background("demo", "--port", "0")
    try:
        with Visitor(address_of(demo)) as visitor:
            page = visitor.open("/")
            assets = re.findall(r'"(/static/[^"]+)"', page.text)
            assert len(assets) >= 4
            assert all(visitor.open(asset).ok for asset in assets)
            visitor.cookies["django_language"] = "en"
            with translation.override("en"):
                assert translation.gettext("Registro MTL-T") in visitor.open(reverse("account_login")).text
        assert demo.stop() == 0
    finally:
        demo.kill()
    assert [path.name for path in installed.data_folder.iterdir()] == ["demo"]


def test_two_first_runs_at_once_make_one_environment_and_keep_standard_output_clean(repository, tmp_path):
    """As root, this checkout is also out of PostgreSQL's reach."""
    checkout = shutil.copytree(repository, tmp_path / "una copia")
    for file in EXAMPLE_FILES:
        shutil.copy(file, tmp_path)
    how = {"cwd": tmp_path, "env": environment(), "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    children = [subprocess.Popen(["una copia/run", "verify"], **how) for _ in range(2)]
    outputs, errors = zip(*(child.communicate() for child in children), strict=True)
    assert all(output.startswith("Verifica riuscita") for output in outputs), errors
    assert "".join(errors).count("Installo le librerie") == 1

    done = subprocess.run(["una copia/run", "import_files", *(file.name for file in EXAMPLE_FILES)], **how)
    assert (done.returncode, done.stderr) == (0, "")
    assert (checkout / "data" / "documents").is_dir()
