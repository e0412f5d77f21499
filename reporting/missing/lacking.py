"""A year's missing market values in plain words, and the declarations that could stand in for them."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from registers.formats import spoken_months
from registers.months import iso_month
from reporting.year.remedies import remedy_url
from tariffs.market.names import series_in_words
from tariffs.method.series import SERIES
from tariffs.method.trace import Gap
from tariffs.method.year import YearSummary
from tariffs.results.wording import describe_gaps

_KIND_OF = {"CMEM": "gas", "PELLET": "pellet", "GASOLIO": "oil"}  # any other part of the bill: other_components
_DECLARE = {
    "other_components": gettext_noop("Dichiara le altre componenti del gas"),
    "gas": gettext_noop("Dichiara il prezzo del gas"),
    "pellet": gettext_noop("Dichiara il prezzo del pellet"),
    "oil": gettext_noop("Dichiara il prezzo del gasolio"),
}


class Lacking(NamedTuple):
    series: str
    name: str
    place: str
    months: str
    url: str


def lacking_values(vat: str, year: int, gaps: list[Gap], back: str) -> list[Lacking]:
    """In the order of the gas bill."""
    order = list(SERIES)
    found = describe_gaps(gap for gap in gaps if gap.kind == "market")
    return [
        Lacking(
            gap.subject,
            series_in_words(gap.subject),
            gap.detail or _("tutta Italia"),
            spoken_months(months),
            remedy_url(vat, year, gap, back),
        )
        for _text, gap, months in sorted(found, key=lambda item: order.index(item.gap.subject))
    ]


def declarations(vat: str, summary: YearSummary, back: str) -> list[tuple[str, str]]:
    """A label and a link for each kind of price that lacks. One for each territory, since its charges are its own."""
    places: dict[tuple[str, str], set[tuple[str, date]]] = defaultdict(set)
    for own in summary.networks:
        for gap in own.value_gaps:
            if gap.kind == "market" and gap.month and SERIES[gap.subject].part != "vat":
                kind = _KIND_OF.get(gap.subject, "other_components")
                places[kind, own.network.territory].add((own.network.code, gap.month))
    return [
        (f"{_(_DECLARE[kind])} · {territory}", _link(vat, kind, lacking, back))
        for (kind, territory), lacking in sorted(places.items(), key=lambda item: item[0])
    ]


def _link(vat: str, kind: str, places: set[tuple[str, date]], back: str) -> str:
    """Only places that lack the price, since a declared one would also displace a published one."""
    first = last = min(month for _code, month in places)
    networks = sorted(code for code, month in places if month == first)
    while last.month < 12 and all((code, last.replace(month=last.month + 1)) in places for code in networks):
        last = last.replace(month=last.month + 1)
    query = {"networks": networks, "kind": kind, "month": iso_month(first), "last_month": iso_month(last), "next": back}
    return f"{reverse('new_declared_price', args=[vat])}?{urlencode(query, doseq=True)}"
