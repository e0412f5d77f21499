"""Revenue against the cap, before `tariffs.estimate.verdict` gave one verdict to every page."""

from decimal import Decimal
from typing import NamedTuple

from reporting.forecast.progress import Progress, progress_of
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.method.arithmetic import ZERO
from tariffs.method.year import YearSummary


class Balance(NamedTuple):
    """The verdict's rule on two plain figures."""

    revenue_eur: Decimal
    cap_eur: Decimal | None
    comparable: bool  # not so while the cap covers only some of the cells

    @property
    def _verdict(self) -> Verdict:
        return Verdict.exact(self.revenue_eur, self.cap_eur if self.comparable else None)

    @property
    def headroom_eur(self) -> Decimal | None:
        return self._verdict.headroom_eur

    @property
    def excess_eur(self) -> Decimal:
        return self._verdict.excess_eur or ZERO

    @property
    def used_percent(self) -> Decimal | None:
        return self._verdict.used_percent


def cumulative(summary: YearSummary, deductions_eur: Decimal) -> list[Progress]:
    """With no estimate."""
    return progress_of(Verdicts(summary, deductions_eur))
