"""What each format version stored must open whole for ever. These files are never made again: add a folder instead."""

import io
import json
import zipfile
from datetime import date
from pathlib import Path

import pytest
from django.core.management import call_command

from registers.ledger.position import Position
from registers.months import months_between
from reporting.exports.json_report import year_json
from reporting.seals.models import FORMATS, Submission
from reporting.seals.queries import sealed_file
from tariffs.market.loading import load_market
from tariffs.market.models import MarketValue
from tariffs.results.years import compute_year

pytestmark = pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("format-*")), ids=lambda path: path.name
)
FIGURES = ("R", "VR", "VS", "heat_mwh", "complete", "regime")


def command(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=output)
    return output.getvalue()


def test_its_bundle_still_verifies(release):
    assert "Ricevute confermate: 2" in command("verify", release / "bundle.zip", "--receipt", release / "receipt.txt")


def test_its_register_opens_whole_and_its_seals_hold(release, transactional_db):
    command("restore", release / "backup.zip")
    assert "Ricevute confermate: 2" in command("verify", "--receipt", release / "receipt.txt")
    with zipfile.ZipFile(release / "bundle.zip") as bundle:
        then = json.loads(bundle.read("report.json"))
        submission = Submission.objects.get()
        for format in FORMATS:
            assert sealed_file(submission, format).read_bytes() == bundle.read(
                f"documents/{submission.sha256_of(format)}"
            )
    now = year_json(compute_year(Position.at(then["operator"]), then["year"]))
    assert then.keys() <= now.keys()
    assert all(then[part][0].keys() <= now[part][0].keys() for part in ("networks", "cells", "lines", "steps"))
    assert [now[key] for key in FIGURES] == [then[key] for key in FIGURES]
    assert_the_upgrade_only_filled_holes(Position.at(then["operator"], submission.entry.recorded_at), release)
    for sent in release.glob("return.zip"):
        assert json.loads(command("receive", sent))["status"] == "agrees"


def assert_the_upgrade_only_filled_holes(before, release):
    old, new = (load_market(None, date.max, position) for position in (before, None))
    places = [
        (value.series, month, zone, value.user_class)
        for value in MarketValue.objects.current(None)
        for month in months_between(value.first_month, value.last_month)
        for zone in {value.zone, "Nord orientale", "Nord occidentale"}
    ]
    priced = [place for place in places if old.find(*place)]
    assert [new.find(*place) for place in priced] == [old.find(*place) for place in priced]
    assert new.find("TAU3", date(2025, 1, 1), "Centrale")
    assert bool(old.find("TAU3", date(2025, 1, 1), "Centrale")) == (release.name != "format-1")
