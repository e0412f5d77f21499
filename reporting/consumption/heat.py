"""A year's heat by cell as the supply points give it, beside the registered one."""

import hashlib
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from registers.invoices.reconciliation.cells import HEAT_TOLERANCE_MWH
from registers.invoices.reconciliation.operations import changed_since_seen
from registers.ledger import chain
from registers.ledger.position import Position
from registers.recording import Outcome, record
from registers.volumes.models import Volume
from tariffs.method import inputs
from tariffs.method.arithmetic import EXACT, ZERO, to_cents
from tariffs.method.driver_sources import KWH_IN_MWH, Sources
from tariffs.method.months import total_if_whole
from tariffs.results.loading import load_sources


class HeatCell(NamedTuple):
    month: date
    network: str
    category: str
    points: int
    heat_mwh: Decimal | None  # of the points; `None` where there are none
    revenue_eur: Decimal | None  # `None` unless every point has it
    registered_mwh: Decimal | None
    registered_eur: Decimal | None
    source: str  # of the cell's drivers
    waiting: bool  # some point of that month waits, and may belong here

    @property
    def gap_mwh(self) -> Decimal:
        """The points' heat less the registered one."""
        return (self.heat_mwh or ZERO) - (self.registered_mwh or ZERO)

    @property
    def differs(self) -> bool:
        return abs(self.gap_mwh) >= HEAT_TOLERANCE_MWH or self.registered_mwh is None

    @property
    def lacks_revenue(self) -> bool:
        return self.registered_eur is None and self.revenue_eur is None

    @property
    def can_be_taken(self) -> bool:
        return self.differs and self.heat_mwh is not None and not (self.waiting or self.lacks_revenue)


def heat_cells(position: Position, year: int, sources: Sources | None, network: str = "") -> list[HeatCell]:
    """Every month of the networks and categories that have supply points in any, sorted."""
    return heat_cells_in(position, year, sources, {network} if network else None)


def heat_cells_in(position: Position, year: int, sources: Sources | None, networks: set[str] | None) -> list[HeatCell]:
    if sources is None:
        return []
    fed = [cell for cell in sources.by_cell if networks is None or cell[0] in networks]
    places = {cell[:2] for cell in fed}
    registered = position.rows(Volume, inputs.Volume, month__year=year, network__in={place[0] for place in places})
    volumes = {volume[:3]: volume[3:5] for volume in registered}
    waiting = {group.month for group in sources.waiting}
    cells = []
    for cell in {*fed, *volumes}:
        if cell[:2] in places:
            groups = sources.by_cell.get(cell, ())
            heat_kwh = total_if_whole([group.heat_kwh for group in groups])
            figures = (
                sum(group.points for group in groups),
                None if heat_kwh is None else EXACT.divide(heat_kwh, KWH_IN_MWH),
                total_if_whole([group.revenue_eur for group in groups]),
                *volumes.get(cell, (None, None)),
            )
            cells.append(HeatCell._make((cell[2], *cell[:2], *figures, sources.source(cell), cell[2] in waiting)))
    return sorted(cells, key=lambda cell: cell[:3])


def heat_fingerprint(cells: Sequence[HeatCell]) -> str:
    return hashlib.sha256(repr(cells).encode()).hexdigest()[:32]


@transaction.atomic
def take_heat(operator: str, year: int, *, author: str, reason: str = "", network: str = "", seen: str = "") -> Outcome:
    """A cell keeps its registered revenue; a new one takes the points'. `seen` is the cells' `heat_fingerprint`."""
    chain.lock(operator)
    position = Position.at(operator)
    cells = heat_cells(position, year, load_sources(position, year), network)
    if seen and seen != heat_fingerprint(cells):
        raise changed_since_seen()
    cells = [cell for cell in cells if cell.can_be_taken]
    if not reason.strip() and all(cell.registered_mwh is None for cell in cells):
        reason = _("Calore preso dai consumi delle utenze")
    return record([_volume(operator, cell) for cell in cells], author=author, reason=reason)


def _volume(operator: str, cell: HeatCell) -> Volume:
    revenue = to_cents(cell.revenue_eur or ZERO) if cell.registered_eur is None else cell.registered_eur
    place = {"network": cell.network, "category": cell.category, "month": cell.month}
    return Volume(operator_id=operator, **place, heat_mwh=cell.heat_mwh or ZERO, revenue_eur=revenue)
