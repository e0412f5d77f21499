"""The register of a year as JSON (Art. 9). Keys are public: see docs/reference/reports.md. Amounts are strings."""

import json
from typing import Any

from django.utils.translation import gettext as _

from registers.months import iso_month, iso_months
from reporting.excess.balance import deductions_from
from reporting.exports.departures_json import departures_json
from reporting.exports.figures import HEAT_PLACES, figure, money
from reporting.exports.provenance import doubt_warnings, receipt_of
from reporting.exports.verdict_json import year_verdict_json
from tariffs.method.arithmetic import GAMMA_PLACES, round_half_up
from tariffs.method.costs import Cost
from tariffs.method.months import Cell
from tariffs.method.safeguard import Line
from tariffs.method.trace import Gap, Step
from tariffs.method.year import NetworkYear
from tariffs.results.wording import describe_gaps, describe_notices
from tariffs.results.years import ComputedYear, Year

FORMAT = 1


def json_bytes(report: dict[str, Any]) -> bytes:
    """A line for each key, and for each item of a list."""
    write = json.JSONEncoder(ensure_ascii=False).encode

    def lines(value: Any) -> str:
        return "[\n  " + ",\n  ".join(map(write, value)) + "\n ]" if value and isinstance(value, list) else write(value)

    return ("{\n " + ",\n ".join(f"{write(key)}: {lines(value)}" for key, value in report.items()) + "\n}\n").encode()


def step_json(step: Step) -> dict[str, Any]:
    return {
        "symbol": step.symbol,
        "label": _(step.label),
        "value": figure(step.value),
        "unit": step.unit,
        "article": step.article,
        "origin": step.origin,
        "formula": step.formula,
        "source": step.source,
        "to_verify": step.to_verify,
        "uncertainty": step.uncertainty or None,
    }


def sentences(gaps: list[Gap] | tuple[Gap, ...]) -> list[str]:
    return [missing.text for missing in describe_gaps(gaps, iso_months)]


def summary_json(year: Year, *, estimated: bool = True) -> dict[str, Any]:
    """The report less its cells and lines."""
    summary, totals = year.summary, year.summary.totals
    return {
        "format": FORMAT,
        "operator": year.operator,
        "operator_name": summary.profile.name if summary.profile else "",
        "year": summary.year,
        "complete": summary.complete,
        "in_scope": summary.in_scope,
        "regime": "safeguard" if summary.safeguard_chosen else "avoided_cost",
        "R": money(totals.revenue_eur),
        "VR": money(totals.cap_eur),
        "VS": money(summary.safeguard_cap_eur),
        "VR_complete": not summary.cap_gaps,
        "VS_complete": summary.has_contracts and not summary.safeguard_gaps,
        "headroom": money(summary.headroom_eur),
        "excess": money(summary.excess_eur),
        **year_verdict_json(year, estimated=estimated),
        "heat_mwh": figure(totals.heat_mwh, HEAT_PLACES),
        "missing": sentences(summary.gaps),
        "VS_missing": sentences(summary.safeguard_gaps) if summary.has_contracts else [],
        "warnings": [*describe_notices(summary, iso_months).values(), *(doubt_warnings(year) if estimated else ())],
        "rules": summary.rules.basis,
        "readings": [{"code": r.code, "article": r.article, "text": _(r.text)} for r in year.readings],
        "networks": [_network(network) for network in summary.networks],
        "excluded_networks": [network.code for network in summary.excluded],
    }


def year_json(year: ComputedYear, *, estimated: bool = True) -> dict[str, Any]:
    """A cell's `steps` are places in the report's `steps`, where what many cells share stands once."""
    places: dict[Step, int] = {}
    known: dict[Cost, list[int]] = {}

    def steps_of(cost: Cost) -> list[int]:
        if cost not in known:
            known[cost] = [places.setdefault(step, len(places)) for step in cost.steps()]
        return known[cost]

    return {
        **summary_json(year, estimated=estimated),
        "deductions": money(deductions_from(year.position, year.summary.year)),
        "receipt": receipt_of(year.position),
        **departures_json(year),
        "cells": [{**cell_json(cell), "steps": steps_of(cell.cost)} for cell in _ordered_cells(year)],
        "lines": [line_json(line) for line in year.lines],
        "steps": [step_json(step) for step in places],
    }


def _ordered_cells(year: ComputedYear) -> list[Cell]:
    """Within a month and network, households before offices before industry, as their taxes tell them apart."""

    def place(cell: Cell) -> tuple[object, ...]:
        volume = cell.volume
        category = year.inputs.category(volume.category, volume.month)
        taxes = (category.heat_vat, category.gas_excise) if category else ()
        return volume.month, volume.network, taxes, volume.category

    return sorted(year.cells, key=place)


def _network(network: NetworkYear) -> dict[str, Any]:
    totals = network.totals
    return {
        "network": network.network.code,
        "name": network.network.name,
        "gamma": network.mix and f"{round_half_up(network.mix.gamma, GAMMA_PLACES):f}",
        "heat_mwh": figure(totals.heat_mwh, HEAT_PLACES),
        "R": money(totals.revenue_eur),
        "VR": money(totals.cap_eur),
        "R_conventional": money(totals.conventional_eur),
        "R_ante": money(totals.ante_eur),
        "safeguard_coefficient": figure(network.coefficient),
        "old_prices_may_stay": network.old_prices_may_stay,
    }


def cell_json(cell: Cell) -> dict[str, Any]:
    volume, cost = cell.volume, cell.cost
    return {
        "network": volume.network,
        "category": volume.category,
        "month": iso_month(volume.month),
        "CE": None if cost.eur_mwh is None else f"{cost.eur_mwh:f}",
        "Q": figure(volume.heat_mwh, HEAT_PLACES),
        "cap": money(cell.cap_eur),
        "R": money(volume.revenue_eur),
        "missing": sentences(cost.gaps),
    }


def line_json(line: Line) -> dict[str, Any]:
    driver = line.driver
    return {
        "network": driver.network,
        "category": driver.category,
        "month": iso_month(driver.month),
        "contract_type": driver.contract_type,
        "charge": driver.charge,
        "unit": line.unit,
        "quantity": figure(driver.quantity),
        "quantity_source": "points" if driver.points else "hand",
        "points": driver.points,
        "days": line.days,
        "price": figure(line.price),
        "R_conventional": money(line.amount_eur),
        "price_ante": figure(line.ante_price),
        "R_ante": money(line.ante_amount_eur),
        "missing": sentences(line.gaps),
    }
