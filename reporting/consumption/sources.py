"""Where a network has drivers of both kinds, and which of them count."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from registers.formats import spoken_months
from registers.ledger.position import Position
from tariffs.contracts.models import Driver
from tariffs.method import inputs
from tariffs.method.driver_sources import BY_POINTS
from tariffs.points.models import DriverSource
from tariffs.results.loading import load_sources


class Fed(NamedTuple):
    """A category whose supply points give drivers."""

    category: str
    months: str
    source: DriverSource.Source
    set_aside: list[str]  # the charges whose hand-entered drivers do not count


def fed_by_points(position: Position, year: int, network: str) -> list[Fed]:
    if (sources := load_sources(position, year)) is None:
        return []
    cells = [cell for cell, groups in sources.by_cell.items() if cell[0] == network and any(g.charges for g in groups)]
    by_hand = position.rows(Driver, inputs.Driver, network=network, month__year=year)
    unused = sources.in_force(cells, by_hand, ()).set_aside
    months: dict[str, list[date]] = defaultdict(list)
    for _network, category, month in cells:
        months[category].append(month)
    return [
        Fed(
            category,
            spoken_months(own),
            DriverSource.Source(sources.chosen.get((network, category), BY_POINTS)),
            sorted({f"{driver.contract_type} / {driver.charge}" for driver in unused if driver.category == category}),
        )
        for category, own in sorted(months.items())
    ]
