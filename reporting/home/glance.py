"""The year's position in a few figures."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.estimate.spread import Estimate
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.method.arithmetic import ZERO
from tariffs.method.trace import Gap
from tariffs.method.year import NetworkYear, YearSummary

SHOWN_NETWORKS = 8


class NetworkGlance(NamedTuple):
    network: NetworkYear
    standing: Verdict
    lacking: bool


class Glance(NamedTuple):
    standing: Verdict
    deductions_eur: Decimal
    left_out_eur: Decimal  # revenue that has no cap, not even an estimated one
    networks: list[NetworkGlance]  # those with no cap first, then the tightest
    more_networks: int


def due(gaps: list[Gap], today: date) -> list[Gap]:
    """The figures of a month that is not over are not late."""
    current = today.replace(day=1)
    return [gap for gap in gaps if gap.kind != "volume" or gap.month is None or gap.month < current]


def glance(summary: YearSummary, deductions_eur: Decimal, today: date, estimate: Estimate | None = None) -> Glance:
    return glance_at(Verdicts(summary, deductions_eur, estimate), today)


def glance_at(verdicts: Verdicts, today: date) -> Glance:
    networks = [
        NetworkGlance(own, verdicts.of_network(own.network.code), bool(due(own.volume_gaps, today)))
        for own in verdicts.summary.networks
    ]
    networks.sort(key=lambda row: (not row.standing.unpriced, -(row.standing.used_percent or ZERO)))
    whole, more = verdicts.whole, max(len(networks) - SHOWN_NETWORKS, 0)
    return Glance(whole, whole.deductions_eur, whole.unpriced_eur, networks[:SHOWN_NETWORKS], more)
