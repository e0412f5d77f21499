"""Works a return out twice: with the values that it carries, then with ours. It reads no database."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from reporting.exports.departures_json import departure_json, own_figure_json
from reporting.returns.declared import Declared, DeclaredMonth
from reporting.returns.misstated import Item, differing, misstated_figures
from reporting.returns.package import Basis
from tariffs.method.departures import Reference, compare
from tariffs.method.inputs import Inputs
from tariffs.method.months import compute_months
from tariffs.method.own_figures import own_figures
from tariffs.method.repricing import Repricing
from tariffs.method.trace import Gap
from tariffs.method.year import YearSummary, summarise


class Lacking(NamedTuple):
    """What this installation would need in order to work the cap out."""

    rules: bool = False
    territories: tuple[str, ...] = ()
    values: tuple[Gap, ...] = ()


class Recomputed(NamedTuple):
    status: str
    revenue_eur: Decimal
    cap_eur: Decimal | None  # the binding one, with our rules and values alone
    in_scope: bool
    differences: list[Item]
    lacking: Lacking


def recompute(declared: Declared, basis: Basis, reference: Reference, months: list[DeclaredMonth]) -> Recomputed:
    """A price that the operator declared is its word too, so ours takes its place."""
    theirs = _summary(basis.inputs, declared.year, basis)
    misstated, ours, causes = list(misstated_figures(declared, months, theirs)), None, []
    with_our_values = replace(basis.inputs, **reference._asdict())
    lacking = Lacking(declared.year not in reference.rule_sets, _unknown_territories(with_our_values))
    if not any(lacking):
        ours = _summary(replace(with_our_values, declared_prices={}), declared.year, basis)
        departures = compare(basis.inputs, reference, declared.year, basis.volumes, basis.drivers).departures
        causes = [*map(departure_json, departures), *_declared_prices(with_our_values, declared.year, basis)]
        misstated += differing("in_scope", theirs.in_scope, ours.in_scope)
        lacking = Lacking(values=tuple(ours.gaps))
    cap = ours.binding_cap_eur if ours and ours.complete else None
    # Two departures that cancel out are still a difference.
    moved = cap != declared.cap_eur or any(item["effect"] is None or Decimal(item["effect"]) for item in causes)
    status = "differs" if misstated else "incomplete" if cap is None else "differs" if moved else "agrees"
    return Recomputed(status, theirs.totals.revenue_eur, cap, (ours or theirs).in_scope, misstated + causes, lacking)


def _summary(inputs: Inputs, year: int, basis: Basis) -> YearSummary:
    return summarise(inputs, year, (month.totals for month in compute_months(inputs, basis.volumes, basis.drivers)))


def _unknown_territories(inputs: Inputs) -> tuple[str, ...]:
    used = {network.territory for versions in inputs.networks.values() for network in versions}
    return tuple(sorted(used - inputs.territories.keys()))


def _declared_prices(inputs: Inputs, year: int, basis: Basis) -> list[Item]:
    """Those that we can price otherwise; the others leave gaps."""
    if not inputs.declared_prices:
        return []
    found = own_figures(Repricing(inputs, year, basis.volumes, basis.drivers))
    return [own_figure_json(own) for own in found if own.kind == "price" and own.effect_eur]
