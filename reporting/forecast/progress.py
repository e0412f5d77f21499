"""Revenue against the binding cap, month after month."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from registers.tuples import unpacks_to
from tariffs.estimate.verdict import Verdict, Verdicts


@unpacks_to(3)
class Progress(NamedTuple):
    """From January to the end of `month`, with all the revenue. The cap is net of deductions, and may be estimated."""

    month: date
    revenue_eur: Decimal
    cap_eur: Decimal | None  # `None` once some revenue has no cap
    verdict: Verdict = Verdict()

    @property
    def headroom_eur(self) -> Decimal | None:
        return None if self.cap_eur is None or not self.verdict.in_scope else self.cap_eur - self.revenue_eur


def progress_of(verdicts: Verdicts) -> list[Progress]:
    """The months that have figures."""
    so_far = ((month, verdicts.through(month)) for month in verdicts.months)
    return [
        Progress(month, v.revenue_eur, v.net_cap.middle if v.net_cap and not v.unpriced else None, v)
        for month, v in so_far
        if v.revenue_eur is not None
    ]
