"""What was filed, beside what the register gives once it is complete."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from reporting.prior.models import PriorFiling
from tariffs.method.arithmetic import CENT_PLACES, GAMMA_PLACES, round_half_up
from tariffs.method.year import YearSummary

_HEAT_PLACES, _LEAST_GAMMA_PLACES = 3, 3


class Compared(NamedTuple):
    code: str  # "R", "VR", "VS", "heat_mwh" or "gamma"
    network: str
    label: str
    filed: Decimal
    register: Decimal | None
    places: int  # to show

    @property
    def difference(self) -> Decimal | None:
        return None if self.register is None else self.register - self.filed

    @property
    def agrees(self) -> bool:
        least_places = _LEAST_GAMMA_PLACES if self.code == "gamma" else 0
        return self.register is not None and same_as_filed(self.filed, self.register, least_places)


def same_as_filed(filed: Decimal, figure: Decimal, least_places: int = 0) -> bool:
    """To the decimals that were filed: a figure sent in whole euros is not wrong for its cents."""
    return round_half_up(figure, max(-int(filed.as_tuple().exponent), least_places)) == filed


def is_comparable(filed: PriorFiling, summary: YearSummary) -> bool:
    """The register has the whole year, under the cap that was filed."""
    return not (summary.safeguard_gaps if filed.safeguard else summary.cap_gaps)


def compare(filed: PriorFiling, summary: YearSummary) -> list[Compared]:
    """With no figure of the register until it is comparable."""
    totals = summary.totals
    if filed.safeguard:
        cap = Compared("VS", "", _("Vincolo di salvaguardia VS"), filed.cap_eur, summary.safeguard_cap_eur, CENT_PLACES)
    else:
        cap = Compared("VR", "", _("Vincolo ai ricavi VR"), filed.cap_eur, totals.cap_eur, CENT_PLACES)
    gammas = {own.network.code: own.mix.gamma for own in summary.networks if own.mix}
    rows = [
        Compared("R", "", _("Ricavi R"), filed.revenue_eur, totals.revenue_eur, CENT_PLACES),
        cap,
        Compared("heat_mwh", "", _("Calore erogato (MWh)"), filed.heat_mwh, totals.heat_mwh, _HEAT_PLACES),
        *(
            Compared("gamma", code, f"γ {code}", Decimal(gamma), gammas.get(code), GAMMA_PLACES)
            for code, gamma in sorted(filed.gammas.items())
        ),
    ]
    return rows if is_comparable(filed, summary) else [row._replace(register=None) for row in rows]


def departures(filed: PriorFiling, summary: YearSummary) -> list[Compared]:
    return [row for row in compare(filed, summary) if row.register is not None and not row.agrees]


def is_rectified(filed: PriorFiling, summary: YearSummary) -> bool:
    """Whether sealing the register's year would correct what was filed, rather than repeat it."""
    return filed.safeguard != summary.safeguard_chosen or bool(departures(filed, summary))
