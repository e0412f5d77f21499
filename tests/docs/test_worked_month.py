"""The month that the method page works by hand is the product's, from the files that the tables page prints."""

import re
from decimal import Decimal

from registers.ledger.position import Position
from tariffs.method.arithmetic import round_half_up
from tariffs.method.avoided_cost import MonthCosts
from tariffs.results.loading import load_inputs
from tariffs.results.years import compute_year
from tests.support.imports import imported, text_file
from tests.support.programs import ROOT
from tests.support.register import OCTOBER, VAT


def section(page, heading):
    return (ROOT / "docs" / "reference" / page).read_text("utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]


def figures_of_the_product():
    files = section("tables.md", "The smallest register").split("```")[1].strip().split("\n\n")
    imported(*(text_file(f"{text}\n", f"{number}.csv") for number, text in enumerate(files)))
    position = Position.at(VAT)
    inputs = load_inputs(position, 2026)
    steps = MonthCosts(inputs, OCTOBER).cost(inputs.network("R1", OCTOBER), "DOM").steps()
    totals = compute_year(position, 2026).summary.totals
    return {step.symbol: step.value for step in steps} | {"vincolo": totals.cap_eur, "margine": totals.headroom_eur}


def test_every_result_on_the_page_is_the_products(db):
    ours = figures_of_the_product()
    rows = re.findall(r"(?m)^\| `(.+?)`.*\| ([\d,.]+)[^|]*\|$", section("method.md", "One month by hand"))
    printed = {symbols: Decimal(figure.replace(",", "")) for symbols, figure in rows}
    assert {"CMEM", "Pg", "CE", "vincolo", "margine"} < set(printed)
    assert printed == {
        symbols: round_half_up(sum(ours[symbol] for symbol in symbols.split(" + ")), -figure.as_tuple().exponent)
        for symbols, figure in printed.items()
    }
