"""Reads the facts into the method's plain inputs."""

from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import date
from typing import Any

from registers.files import scratch
from registers.ledger.position import Position
from registers.masterdata import models as master
from registers.volumes.models import Volume
from tariffs.contracts import models as contracts
from tariffs.market.loading import load_market
from tariffs.method import inputs
from tariffs.method.contracts import contracts_of
from tariffs.method.driver_sources import Sources
from tariffs.method.rules import Rules
from tariffs.method.safeguard import reads_register
from tariffs.points.models import DriverSource
from tariffs.points.sums import basis_at, sums_of
from tariffs.rules import models as rules
from tariffs.rules.queries import rules_for


def load_rule_sets(rows: Iterable[rules.RuleSet]) -> dict[int, Rules]:
    return {row.year: row.rules() for row in rows}


def rules_at(position: Position, year: int) -> dict[int, Rules]:
    return rules_for(year, position.current(rules.RuleSet), position.current(rules.RuleFormula))


def load_inputs(position: Position, year: int) -> inputs.Inputs:
    """For that year. Earlier values come too where a contract's formula can reach back to them."""
    rows = position.rows
    terms = rows(contracts.Term, inputs.Term)
    first = None if reads_register(terms) else date(year, 1, 1)
    production = rows(master.Production, inputs.Production, year__range=(year - 1 if first else 0, year))
    prices = rows(rules.DeclaredPrice, inputs.DeclaredPrice, month__range=(first or date.min, date(year, 12, 1)))
    return inputs.Inputs(
        rule_sets=rules_at(position, year),
        market=load_market(first, date(year, 12, 1), position),
        territories={row.name: row for row in rows(master.Territory, inputs.Territory)},
        profiles=rows(master.OperatorProfile, inputs.Profile),
        networks=_by_code(rows(master.Network, inputs.Network)),
        categories=_by_code(rows(master.Category, inputs.Category)),
        production={(row.network, row.year): row for row in production},
        declared_gammas={(row.network, row.year): row for row in rows(rules.DeclaredGamma, inputs.DeclaredGamma)},
        declared_prices={(row.network, row.month, row.kind, row.excise_class): row for row in prices},
        readings=rows(rules.OperatorReadings, inputs.Readings),
        terms=terms,
        indices={(row.name, row.month): row for row in rows(contracts.IndexValue, inputs.IndexValue)},
        coefficients={
            (row.network, row.year): row for row in rows(contracts.GrantedCoefficient, inputs.GrantedCoefficient)
        },
        safeguard_years=set(
            position.current(contracts.SafeguardChoice).filter(chosen=True).values_list("year", flat=True)
        ),
    )


def load_figures(
    position: Position,
    months: list[date],
    networks: Iterable[str] | None = None,
    sources_of: Callable[[Position, int], Sources | None] | None = None,
) -> tuple[list[inputs.Volume], list[inputs.Driver]]:
    """Volumes, and the drivers in force: entered by hand, or summed from supply points. Both sorted."""
    filters: dict[str, Any] = {"month__in": months}
    if networks is not None:
        filters["network__among"] = set(networks)
    volumes = position.rows(Volume, inputs.Volume, **filters)
    drivers = position.rows(contracts.Driver, inputs.Driver, **filters)
    for year in sorted({month.year for month in months}):
        if sources := (sources_of or load_sources)(position, year):
            wanted = filters.get("network__among", sources.networks)
            cells = (cell for cell in sources.by_cell if cell[0] in wanted and cell[2] in months)
            drivers = sources.in_force(cells, drivers, volumes).drivers
    return sorted(volumes), sorted(drivers)


def figures_in_pieces(
    position: Position, months: list[date], networks: Collection[str] | None = None
) -> Iterator[tuple[list[inputs.Volume], list[inputs.Driver]]]:
    """`load_figures` for some networks at a time, so that a large year is never all in memory. No piece is empty."""
    codes = sorted(
        set(position.current(master.Network).values_list("code", flat=True) if networks is None else networks)
    )
    size = max(scratch.PIECE // 2 // len(months), 1)  # a network's month has several cells
    groups = [codes[start : start + size] for start in range(0, len(codes), size)]
    pieces = (load_figures(position, months, group if len(groups) > 1 else networks) for group in groups)
    return filter(any, pieces)


def load_sources(position: Position, year: int) -> Sources | None:
    """The sums of the year's supply points, and what decides where they count; `None` if it has no consumption."""
    if (basis := basis_at(position.own, year)) is None:
        return None
    chosen = position.current(DriverSource).filter(year=year).values_list("network", "category", "source")
    return Sources(
        sums_of(basis),
        contracts_of(position.rows(contracts.Term, inputs.Term)),
        _by_code(position.rows(master.Network, inputs.Network)),
        _by_code(position.rows(master.Category, inputs.Category)),
        {(network, category): source for network, category, source in chosen},
    )


def _by_code(versions: list[Any]) -> dict[str, list[Any]]:
    grouped: dict[str, list[Any]] = {}
    for version in versions:
        grouped.setdefault(version.code, []).append(version)
    return grouped
