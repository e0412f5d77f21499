"""The year's position in a few figures."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from reporting.year.standing import Standing
from tariffs.method.arithmetic import PERCENT, ZERO, to_cents
from tariffs.method.trace import Gap
from tariffs.method.year import NetworkYear, YearSummary

SHOWN_NETWORKS = 8


class Balance(NamedTuple):
    """Revenue that can be compared with its cap, and that cap."""

    revenue_eur: Decimal
    cap_eur: Decimal | None
    comparable: bool  # not so under the safeguard while contracts cover only some of the cells

    @property
    def headroom_eur(self) -> Decimal | None:
        return self.cap_eur - self.revenue_eur if self.comparable and self.cap_eur is not None else None

    @property
    def excess_eur(self) -> Decimal:
        return max(-(self.headroom_eur or ZERO), ZERO)

    @property
    def used_percent(self) -> Decimal | None:
        cap = self.cap_eur if self.comparable else None
        return PERCENT * self.revenue_eur / cap if cap and cap > 0 else None


class NetworkGlance(NamedTuple):
    network: NetworkYear
    standing: Balance
    lacking: bool


class Glance(NamedTuple):
    standing: Balance  # against the cap net of deductions
    deductions_eur: Decimal
    left_out_eur: Decimal  # revenue of cells that have no cap yet
    networks: list[NetworkGlance]  # the tightest first
    more_networks: int


def due(gaps: list[Gap], today: date) -> list[Gap]:
    """The figures of a month that is not over are not late."""
    current = today.replace(day=1)
    return [gap for gap in gaps if gap.kind != "volume" or gap.month is None or gap.month < current]


def glance(summary: YearSummary, deductions_eur: Decimal, today: date) -> Glance:
    whole = Standing.of(summary)
    cap = None if whole.cap_eur is None else whole.cap_eur - deductions_eur
    standing = Balance(summary.totals.revenue_eur - whole.unpriced_eur, cap, whole.headroom_eur is not None)
    networks = [_network(network, whole.safeguard, today) for network in summary.networks]
    networks.sort(key=lambda row: -(row.standing.used_percent or ZERO))
    more = max(len(networks) - SHOWN_NETWORKS, 0)
    return Glance(standing, deductions_eur, whole.unpriced_eur, networks[:SHOWN_NETWORKS], more)


def _network(network: NetworkYear, safeguard: bool, today: date) -> NetworkGlance:
    totals, conventional = network.totals, network.totals.conventional_eur
    if safeguard:
        cap = conventional and to_cents(network.coefficient * conventional)
        standing = Balance(totals.revenue_eur, cap, not network.contract_gaps)
    else:
        standing = Balance(totals.priced_revenue_eur, totals.cap_eur or None, True)
    lacking = due(network.volume_gaps, today) or (network.contract_gaps if safeguard else network.value_gaps)
    return NetworkGlance(network, standing, bool(lacking))
