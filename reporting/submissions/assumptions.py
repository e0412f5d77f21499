"""What a year's cap rests on that is not in the regulation's text, or that nobody has verified."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.formats import number, spoken_months
from registers.months import months_between, months_of
from reporting.exports.sources import schedules_used
from tariffs.market.models import MarketValue
from tariffs.market.names import series_name
from tariffs.method.inputs import DeclaredGamma
from tariffs.method.rules import DEFINITIONS, STATUSES, Rules
from tariffs.method.safeguard import ContractPrices, reads_register
from tariffs.results.years import ComputedYear, Year


def assumed_constants(rules: Rules) -> list[str]:
    return [
        f"{_(known.label)}: {symbol} = {number(constant.value)} {known.unit}".rstrip()
        + f" ({_(STATUSES[constant.status])})."
        for symbol, known in DEFINITIONS.items()
        if (constant := rules.constants.get(symbol)) and constant.status != "text"
    ]


class Unverified(NamedTuple):
    """The ids of the second-hand market values that no administrator has confirmed, in a year or a part of it."""

    of_lines: set[int]
    of_cells: set[int]
    reads_costs: bool  # the binding cap reads the avoided cost, here: then every cell of the year counts


def unverified_in(year: ComputedYear) -> Unverified:
    of_lines, reads_costs = set(), not year.summary.safeguard_chosen
    if year.summary.safeguard_chosen and reads_register(year.inputs.terms):
        prices = ContractPrices(year.inputs, year.summary.year)
        steps = {step for line in year.lines if not line.gaps for step in prices.steps(line.driver, capped=True)}
        of_lines = {step.fact[1] for step in steps if step.to_verify and step.fact}
        reads_costs = any("CE" in prices.contracts[line.driver.contract_type].outside_names() for line in year.lines)
    return Unverified(of_lines, {used.id for used in schedules_used(year.cells) if used.to_verify}, reads_costs)


def values_of(parts: list[Unverified]) -> list[MarketValue]:
    ids = {pk for part in parts for pk in part.of_lines}
    if any(part.reads_costs for part in parts):
        ids |= {pk for part in parts for pk in part.of_cells}
    return list(MarketValue.objects.filter(id__in=ids).order_by("series", "id"))


def unverified_values(year: ComputedYear) -> list[MarketValue]:
    """The second-hand market values behind the binding cap that no administrator has confirmed."""
    return values_of([unverified_in(year)])


def describe_values(values: list[MarketValue], year: int) -> list[str]:
    """A line for each series and source."""
    months: dict[tuple[str, str], set[date]] = defaultdict(set)
    for value in values:
        months[value.series, value.source].update(months_between(value.first_month, value.last_month))
    return [
        f"{series_name(series)}, {spoken_months(covered.intersection(months_of(year)) or covered)}: {source}"
        for (series, source), covered in months.items()
    ]


def declared_values(year: Year) -> list[str]:
    """The operator's own figures that stand in place of published or measured ones."""
    inputs, summary = year.inputs, year.summary
    found = [
        _("Rete %(network)s, γ dichiarato: %(source)s") % {"network": origin.network, "source": origin.justification}
        for network in summary.networks
        if network.mix and isinstance(origin := network.mix.origin, DeclaredGamma)
    ]
    months: dict[tuple[str, str], list[date]] = defaultdict(list)
    for price in inputs.declared_prices.values():
        if price.month.year == summary.year and inputs.included_network(price.network, price.month):
            months[price.network, price.source].append(price.month)
    sentence = _("Rete %(network)s, prezzo dichiarato per %(months)s: %(source)s")
    return found + [
        sentence % {"network": network, "months": spoken_months(declared), "source": source}
        for (network, source), declared in sorted(months.items())
    ]
