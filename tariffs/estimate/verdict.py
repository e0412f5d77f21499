"""The one verdict: is the revenue within the binding cap? Every page, alert and report asks here."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal, localcontext
from functools import cached_property
from typing import Literal, NamedTuple, Self

from tariffs.estimate.nearest import Assumption
from tariffs.estimate.spread import Estimate, gaps_of
from tariffs.method.arithmetic import CENT_PLACES, EXACT, PERCENT, ZERO, round_half_up
from tariffs.method.months import MonthTotals
from tariffs.method.trace import Gap
from tariffs.method.year import NetworkYear, YearSummary

Code = Literal["within", "over", "undecided"]
CODES: tuple[Code, ...] = ("within", "over", "undecided")


class Range(NamedTuple):
    """The three are equal where nothing is estimated."""

    low: Decimal
    middle: Decimal
    high: Decimal

    def less(self, amount: Decimal) -> "Range":
        return Range._make(figure - amount for figure in self)


@dataclass(frozen=True)
class Verdict:
    """A figure that nothing has been entered for, or that nothing can price, is `None` and never zero."""

    revenue_eur: Decimal | None = None  # all of it, priced or not
    cap: Range | None = None  # before deductions, of whatever can be priced or estimated
    deductions_eur: Decimal = ZERO
    in_scope: bool = True
    safeguard: bool = False
    estimated: bool = False
    estimated_eur: Decimal = ZERO  # revenue whose cap is an estimate
    unpriced: bool = False
    unpriced_eur: Decimal = ZERO  # revenue that not even an estimate can price
    lacking: tuple[Gap, ...] = ()  # why not
    assumed: frozenset[Assumption] = frozenset()
    unentered: bool = False  # some month of service has no figures yet
    skipped: bool = False  # and it is not merely still to come: as late a month has been entered

    @classmethod
    def exact(
        cls, revenue_eur: Decimal | None, cap_eur: Decimal | None, deductions_eur: Decimal = ZERO, in_scope: bool = True
    ) -> Self:
        """On figures that were sealed or filed."""
        return cls(revenue_eur, None if cap_eur is None else Range(cap_eur, cap_eur, cap_eur), deductions_eur, in_scope)

    @property
    def code(self) -> Code:
        if self.revenue_eur is None or self.net_cap is None:
            return "undecided"
        # What has no cap yet can only add to it, unless it is a negative adjustment.
        if self.revenue_eur <= self.net_cap.low and self.unpriced_eur >= 0:
            return "within"
        return "over" if not self.unpriced and self.revenue_eur > self.net_cap.high else "undecided"

    @property
    def is_over(self) -> bool:
        """An operator out of scope (Art. 2.2) has no cap to pass."""
        return self.in_scope and self.code == "over"

    @property
    def partial(self) -> bool:
        """Judged on part of the figures, which whatever shows the verdict must say."""
        return self.cap is not None and (self.unentered or self.unpriced)

    @cached_property
    def net_cap(self) -> Range | None:
        return self.cap and self.cap.less(self.deductions_eur)

    @property
    def headroom(self) -> Range | None:
        """Negative beyond the cap. Only where the two sides cover the same cells, and the cap binds."""
        if self.revenue_eur is None or self.net_cap is None or self.unpriced or not self.in_scope:
            return None
        return self.net_cap.less(self.revenue_eur)

    @property
    def headroom_eur(self) -> Decimal | None:
        return self.headroom.middle if self.headroom else None

    @property
    def excess_eur(self) -> Decimal | None:
        """Art. 8.2: an amount that may be owed, so never an estimate."""
        return None if self.headroom is None or self.estimated else max(-self.headroom.middle, ZERO)

    @property
    def used_percent(self) -> Decimal | None:
        cap = self.net_cap.middle if self.net_cap and not self.unpriced else ZERO
        return PERCENT * self.revenue_eur / cap if cap > 0 and self.revenue_eur is not None else None


class _Part(NamedTuple):
    """A network's month."""

    network: str
    month: date
    revenue_eur: Decimal
    cap: Range | None
    estimated_eur: Decimal | None = None  # `None`: no cell is
    unpriced_eur: Decimal | None = None
    lacking: tuple[Gap, ...] = ()


class Verdicts:
    """The verdict of a year, which is the one that counts (Art. 4.1), and the same rule on its parts."""

    def __init__(
        self,
        summary: YearSummary,
        deductions_eur: Decimal = ZERO,
        estimate: Estimate | None = None,
        safeguard: bool | None = None,
    ) -> None:
        """`safeguard` names the cap, where it is not the binding one that is wanted."""
        self.summary, self.deductions_eur, self.estimate = summary, deductions_eur, estimate or Estimate()
        self.safeguard = summary.safeguard_chosen if safeguard is None else safeguard
        self._by_network: dict[str, list[_Part]] = {}
        self._by_month: dict[date, list[_Part]] = defaultdict(list)
        self._unentered = {
            own.network.code: {gap.month for gap in own.volume_gaps if gap.month} for own in summary.networks
        }
        self._unentered_anywhere: set[date] = set().union(*self._unentered.values())
        with localcontext(EXACT):
            for network in summary.networks:
                self._by_network[network.network.code] = parts = list(self._parts(network))
                for part in parts:
                    self._by_month[part.month].append(part)

    @cached_property
    def whole(self) -> Verdict:
        verdict = self.through(date.max)
        return replace(verdict, assumed=self.estimate.assumed) if verdict.estimated else verdict

    @property
    def months(self) -> list[date]:
        """Those that have figures."""
        return sorted(self._by_month)

    def through(self, last: date) -> Verdict:
        """From January. The year's deductions (Art. 8.2) come off the cap at once."""
        parts = [part for month, of_month in self._by_month.items() if month <= last for part in of_month]
        return self._judge(parts, {month for month in self._unentered_anywhere if month <= last}, self.deductions_eur)

    def of_network(self, code: str, month: date | None = None) -> Verdict:
        parts = [part for part in self._by_network.get(code, ()) if month in (None, part.month)]
        return self._judge(parts, {gap for gap in self._unentered.get(code, ()) if month in (None, gap)})

    def of_month(self, month: date) -> Verdict:
        return self._judge(self._by_month.get(month, []), self._unentered_anywhere & {month})

    def _judge(self, parts: list[_Part], unentered: set[date], deductions_eur: Decimal = ZERO) -> Verdict:
        caps = [part.cap for part in parts if part.cap]
        estimated = [part.estimated_eur for part in parts if part.estimated_eur is not None]
        unpriced = [part.unpriced_eur for part in parts if part.unpriced_eur is not None]
        with localcontext(EXACT):
            sums = [round_half_up(sum(side, ZERO), CENT_PLACES) for side in zip(*caps, strict=True)]
            return Verdict(
                sum((part.revenue_eur for part in parts), ZERO) if parts else None,
                Range._make(sums) if caps else None,
                deductions_eur,
                self.summary.in_scope,
                self.safeguard,
                bool(estimated),
                sum(estimated, ZERO),
                bool(unpriced),
                sum(unpriced, ZERO),
                tuple(dict.fromkeys(gap for part in parts for gap in part.lacking)),
                unentered=bool(unentered),
                skipped=bool(unentered and parts) and min(unentered) <= max(part.month for part in parts),
            )

    def _parts(self, network: NetworkYear) -> Iterator[_Part]:
        of_lines = {gap for totals in network.months.values() for gap in totals.contract_gaps}
        uncovered = [gap for gap in network.contract_gaps if gap not in of_lines] if self.safeguard else []
        for month, totals in network.months.items():
            runs = self.estimate.months.get(totals[:2]) or [totals]
            if self.safeguard:
                absent = tuple(gap for gap in uncovered if gap.month in (None, month))
                yield _under_safeguard(totals, runs, network.coefficient, absent)
            else:
                yield _under_avoided_cost(totals, runs)


def cap_if_known(summary: YearSummary, safeguard: bool | None = None) -> Decimal | None:
    """The exact cap, whole or partial, but not the zero of a year in which nothing can be priced."""
    verdict = Verdicts(summary, safeguard=safeguard).whole
    if verdict.unpriced and verdict.cap is None:
        return None
    return summary.safeguard_cap_eur if verdict.safeguard else summary.totals.cap_eur


def _range(caps: list[Decimal]) -> Range:
    """Sorted by value: with negative heat, or in a contract's formula, a higher price can give a lower cap."""
    return Range(min(caps), caps[len(caps) // 2], max(caps))


def _under_avoided_cost(totals: MonthTotals, runs: list[MonthTotals]) -> _Part:
    if runs == [totals] and not totals.gaps:  # as nearly all are
        return _Part(totals.network, totals.month, totals.revenue_eur, Range(*[totals.cap_eur] * 3))
    middle, cap = runs[len(runs) // 2], _range([run.cap_eur for run in runs])
    priced = not middle.gaps or bool(middle.cap_eur or middle.priced_revenue_eur)
    return _Part(
        *totals[:2],
        totals.revenue_eur,
        cap if priced else None,
        middle.priced_revenue_eur - totals.priced_revenue_eur if priced and _assumes(totals, runs, False) else None,
        totals.revenue_eur - middle.priced_revenue_eur if middle.gaps else None,
        middle.gaps,
    )


def _under_safeguard(
    totals: MonthTotals, runs: list[MonthTotals], coefficient: Decimal, absent: tuple[Gap, ...]
) -> _Part:
    """A month that lacks a line counts for nothing: the line may be a discount."""
    caps = [coefficient * run.conventional_eur for run in runs if run.conventional_eur is not None]
    if absent or len(caps) < len(runs):
        lacking = (*absent, *(gap for run in runs for gap in run.contract_gaps))
        return _Part(*totals[:2], totals.revenue_eur, None, None, totals.revenue_eur, lacking)
    estimated_eur = totals.revenue_eur if _assumes(totals, runs, True) else None
    return _Part(*totals[:2], totals.revenue_eur, _range(caps), estimated_eur)


def _assumes(totals: MonthTotals, runs: list[MonthTotals], safeguard: bool) -> bool:
    """A forecast's months have no gap, since it carries values on: there it is the runs that differ."""
    if len(runs) == 1:
        return False
    figures = {run.conventional_eur if safeguard else run.cap_eur for run in (totals, *runs)}
    return len(figures) > 1 or gaps_of(totals, safeguard) != gaps_of(runs[0], safeguard)
