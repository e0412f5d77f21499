"""Revenue against the cap that binds, in exact figures alone. Pages show the verdict, which adds the estimate."""

from decimal import Decimal
from typing import NamedTuple, Self

from tariffs.estimate.verdict import Verdicts
from tariffs.method.year import YearSummary


class Standing(NamedTuple):
    """A figure that nothing has been entered for, or that nothing can price, is `None` and never zero."""

    revenue_eur: Decimal | None
    cap_eur: Decimal | None
    headroom_eur: Decimal | None
    unpriced_eur: Decimal  # revenue of the cells that have no cap yet
    safeguard: bool
    complete: bool

    @classmethod
    def of(cls, summary: YearSummary) -> Self:
        verdict = Verdicts(summary).whole
        cap = verdict.cap.middle if verdict.cap else None
        return cls(
            verdict.revenue_eur, cap, verdict.headroom_eur, verdict.unpriced_eur, verdict.safeguard, summary.complete
        )
