"""Reads the register for a plan."""

from dataclasses import replace

from registers.ledger.kept import Kept
from registers.masterdata.models import Production
from registers.months import months_of
from reporting.excess.balance import deductions_from
from reporting.planning.outlook import outlook
from reporting.planning.plan import Choices, Plan, plan
from tariffs.estimate.years import with_whole_market
from tariffs.method import inputs as plain
from tariffs.method.inputs import Inputs
from tariffs.results.loading import load_figures
from tariffs.results.years import Year

_PLANS: Kept[Plan] = Kept(8)


def plan_of(year: Year, choices: Choices) -> Plan:
    """Worked out once for a position and the choices."""
    return _PLANS.get((year.position.heads, year.summary.year, repr(choices)), lambda: _plan(year, choices))


def _plan(of: Year, choices: Choices) -> Plan:
    position, year = of.position, of.summary.year
    figures = load_figures(position, [month for past in range(year - 2, year + 1) for month in months_of(past)])
    found = outlook(of.inputs, year, *figures, choices.scenario)
    safeguard, chosen = choices.safeguard, of.inputs.safeguard_years
    if safeguard is None:
        safeguard = year in chosen or (year - 1 in chosen and not found.entered)
    inputs, last_mix = _with_last_mix(of)
    inputs = replace(with_whole_market(inputs, position), safeguard_years={year} if safeguard else set())
    return replace(plan(inputs, year, found, choices, deductions_from(position, year)), last_mix=last_mix)


def _with_last_mix(of: Year) -> tuple[Inputs, tuple[str, ...]]:
    """A year's γ comes from the year before, which is not over when the prices are set."""
    inputs, year = of.inputs, of.summary.year
    lacking = {own.network.code for own in of.summary.networks if own.mix is None}
    earlier = of.position.rows(Production, plain.Production, year=year - 2)
    production = {(row.network, year - 1): row for row in earlier if row.network in lacking}
    declared = {(code, year): row for code in lacking if (row := inputs.declared_gammas.get((code, year - 1)))}
    carried = tuple(sorted({code for code, _year in (*production, *declared)}))
    gammas = inputs.declared_gammas | declared
    return replace(inputs, production=inputs.production | production, declared_gammas=gammas), carried
