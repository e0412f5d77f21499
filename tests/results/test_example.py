"""The expected reports come from a separate implementation in exact fractions."""

import json

import pytest

from registers.ledger.position import Position
from reporting.exports.json_report import year_json
from tariffs.results.years import NoRules, compute_year, stored_year
from tests.support.programs import ROOT


def only_keys_of(expected, found):
    if isinstance(expected, dict):
        return {key: only_keys_of(value, found[key]) for key, value in expected.items()}
    if isinstance(expected, list):
        return [only_keys_of(expected[0], item) for item in found]
    return found


def in_order(report):
    return {
        **report,
        "cells": sorted(report["cells"], key=lambda cell: (cell["month"], cell["network"], cell["category"])),
    }


@pytest.mark.parametrize("year", [2024, 2025, 2026])
def test_every_figure_matches_to_the_last_digit(example, year):
    expected = json.loads((ROOT / "tests" / "expected" / f"{year}.json").read_text())
    computed = compute_year(Position.at(example), year)
    assert in_order(only_keys_of(expected, year_json(computed))) == in_order(expected)
    assert stored_year(example, year).summary == computed.summary


def test_a_year_with_no_rule_set_is_refused_by_name(operator):
    with pytest.raises(NoRules, match="2027"):
        compute_year(Position.at(operator), 2027)
