"""Revenue against the cap that binds, as `year/tiles.html` shows it."""

from decimal import Decimal
from typing import NamedTuple, Self

from tariffs.method.year import YearSummary


class Standing(NamedTuple):
    """A figure that nothing has been entered for, or that nothing can price, is `None` and never zero."""

    revenue_eur: Decimal | None
    cap_eur: Decimal | None
    headroom_eur: Decimal | None
    unpriced_eur: Decimal  # revenue that the headroom leaves out, since its cells have no cap yet
    safeguard: bool
    complete: bool

    @classmethod
    def of(cls, summary: YearSummary) -> Self:
        totals, safeguard = summary.totals, summary.safeguard_chosen
        entered = any(network.months for network in summary.networks)
        known = entered and bool(safeguard or totals.priced or totals.cap_eur or totals.priced_revenue_eur)
        return cls(
            totals.revenue_eur if entered else None,
            summary.binding_cap_eur if known else None,
            summary.headroom_eur if known else None,
            Decimal(0) if safeguard else totals.revenue_eur - totals.priced_revenue_eur,
            safeguard,
            summary.complete,
        )
