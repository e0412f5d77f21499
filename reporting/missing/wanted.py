"""The official files that would fill the holes of the years still open."""

from collections import defaultdict
from dataclasses import replace
from datetime import date

from registers.dated import in_service
from registers.ledger.models import Operator
from registers.masterdata.models import Category, Network, Territory, versions_by_code
from registers.months import months_of
from reporting.seals.queries import latest_submissions
from tariffs.imports.official_files import Need, OfficialFile, files_for, needs_of
from tariffs.rules.models import OperatorReadings, RuleSet


def wanted_files(today: date) -> list[OfficialFile]:
    """A year is open for an operator that has a network in it and has not sealed it."""
    rule_sets = {row.year: row.rules() for row in RuleSet.objects.current(None)}
    territories = list(Territory.objects.current(None))
    with_gs = (
        Category.objects.filter(non_domestic=True).exists() or OperatorReadings.objects.filter(include_gs=True).exists()
    )
    needs: list[Need] = []
    for year, networks in _open_networks(range(min(rule_sets), today.year + 1)).items():
        rules = replace(rule_sets[max(known for known in rule_sets if known <= year)], year=year)
        with_gas = {network.territory for network in networks if network.area == "metanizzata"}
        own = [territory for territory in territories if territory.name in with_gas]
        without_gas = any(network.area != "metanizzata" for network in networks)
        needs += needs_of(rules, own, today, without_gas=without_gas, with_gs=with_gs)
    return files_for(needs, today)


def _open_networks(years: range) -> dict[int, list[Network]]:
    found: dict[int, list[Network]] = defaultdict(list)
    for vat in Operator.objects.values_list("vat", flat=True):
        sealed, networks = latest_submissions(vat), versions_by_code(Network, vat).values()
        for year in (year for year in years if year not in sealed):
            serving = {in_service(versions, month) for versions in networks for month in months_of(year)}
            found[year] += [network for network in serving if network and not network.excluded]
    return found
