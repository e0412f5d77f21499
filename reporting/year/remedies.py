"""Where each missing thing is entered."""

from collections.abc import Iterable
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.masterdata.models import Network, Production, versions_by_code
from registers.pages.parameters import link, one_of, way_back
from tariffs.method.production_mix import gamma_gap
from tariffs.method.series import SERIES
from tariffs.method.trace import Gap
from tariffs.results.wording import describe_gaps
from tariffs.rules.models import DeclaredGamma

MOST_LISTED = 60


class Remedies(NamedTuple):
    listed: list[tuple[str, str]]  # a sentence and its link
    unlisted: int


def remedy_url(vat: str, year: int, gap: Gap, back: str = "") -> str:
    """A form that it opens leads to the path `back` once saved."""
    match gap.kind:
        case "market":
            zone, user_class = _zone_and_class(gap)
            shown = gap.month.year if gap.month else year
            return link(
                "market_series", shown, gap.subject, zone=zone, user_class=user_class, month=gap.month, next=back
            )
        case "constant":
            return link("rule_set", gap.detail)
        case "formula":
            return link("rule_set", gap.month.year if gap.month else year)
        case "gamma":
            return link("new_production", vat, network=gap.subject, year=gap.detail, next=back)
        case "emissions":
            return link("missing_emissions", vat, int(gap.detail) + 1, network=gap.subject, next=back)
        case "volume":
            return link("volume_grid", vat, year, network=gap.subject, month=gap.month)
        case "networks":
            return link("master_data", vat)
        case "drivers":
            return link("driver_grid", vat, year, network=gap.subject)
        case "waiting" | "unpriced" | "measure":
            return link("consumption_points", vat, year, show=gap.kind)
        case "consumption":
            return link("consumption", vat, gap.month.year if gap.month else year)
        case "source":
            return link("driver_source", vat, year, network=gap.subject, category=gap.detail)
        case "index" | "name":
            return link("indices", vat, year=gap.month.year if gap.month else year)
        case _:
            return link("contract", vat, contract_type=gap.subject.rpartition(" / ")[0])


def _zone_and_class(gap: Gap) -> tuple[str, str]:
    if not SERIES[gap.subject].classes:
        return gap.detail, ""
    zone, _comma, user_class = gap.detail.rpartition(", ")
    return zone, user_class


@guarded(Right.ENTER)
def missing_emissions(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """Leads to whatever gave the year's γ. Looked up on the click, so that a list of remedies costs no query."""
    network, back = one_of(request, "network", versions_by_code(Network, vat)), way_back(request, "")
    if production := Production.objects.current(vat).filter(network=network, year=year - 1).first():
        return redirect(link("edit_production", vat, production.pk, next=back))
    if declared := DeclaredGamma.objects.current(vat).filter(network=network, year=year).first():
        return redirect(link("edit_declared_gamma", vat, declared.pk, next=back))
    return redirect(remedy_url(vat, year, gamma_gap(network, year), back))


def remedies(vat: str, year: int, gaps: Iterable[Gap], back: str = "") -> Remedies:
    """What stops figures already entered from being priced comes before the months still to enter."""
    missing = sorted(describe_gaps(gaps), key=lambda item: item.gap.kind in ("volume", "drivers"))
    listed = [(item.text, remedy_url(vat, year, item.gap, back)) for item in missing[:MOST_LISTED]]
    return Remedies(listed, len(missing) - len(listed))
