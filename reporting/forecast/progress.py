"""Revenue against the binding cap, month after month."""

from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from registers.months import months_of
from tariffs.method import articles
from tariffs.method.arithmetic import EXACT, ZERO
from tariffs.method.year import YearSummary


class Progress(NamedTuple):
    """From January to the end of `month`. The year's deductions (Art. 8.2) come off the cap at once."""

    month: date
    revenue_eur: Decimal
    cap_eur: Decimal | None

    @property
    def headroom_eur(self) -> Decimal | None:
        return None if self.cap_eur is None else self.cap_eur - self.revenue_eur


def cumulative(summary: YearSummary, deductions_eur: Decimal) -> list[Progress]:
    """The months that have figures. Against VR only the revenue of priced cells counts, as in the headroom."""
    found, revenue, cap = [], ZERO, ZERO
    gaps = (gap for network in summary.networks for gap in network.contract_gaps)
    uncovered_from = min((gap.month or date.min for gap in gaps), default=date.max)  # VS stops there
    with localcontext(EXACT):
        for month in months_of(summary.year):
            entered = [(network, network.months[month]) for network in summary.networks if month in network.months]
            for network, totals in entered:
                if summary.safeguard_chosen:
                    revenue += totals.revenue_eur
                    cap += network.coefficient * (totals.conventional_eur or ZERO)
                else:
                    revenue += totals.priced_revenue_eur
                    cap += totals.cap_eur
            if entered and summary.safeguard_chosen:
                known = month < uncovered_from
                found.append(
                    Progress(month, revenue, articles.safeguard_cap_eur(cap) - deductions_eur if known else None)
                )
            elif entered:
                found.append(Progress(month, revenue, cap - deductions_eur))
    return found
