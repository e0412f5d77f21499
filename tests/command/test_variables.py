import re

from registers.subjects import APPS
from tests.support.programs import ROOT


def names_in(*paths):
    return {name for path in paths for name in re.findall(r"\bMTLT_[A-Z_]+[A-Z]\b", path.read_text("utf-8"))}


def test_every_variable_is_in_the_manual_and_reaches_the_containers():
    read = names_in(*(path for app in ("mtlt_site", *APPS) for path in (ROOT / app).rglob("*.py")))
    assert "MTLT_DATA_DIR" in read
    assert read - names_in(ROOT / "docs" / "running" / "operations.md") == set()
    assert read - names_in(ROOT / "docker-compose.yml", ROOT / "Dockerfile") == set()


def test_the_three_lists_of_pins_agree():
    plain, extras, dev = (
        set((ROOT / f"requirements{end}.txt").read_text().split("\n")) for end in ("", "-extras", "-dev")
    )
    assert plain < extras < dev
