"""The review that the checklist shows: after some figures have changed, only their networks are gone through again.

It is made by the seal's own functions, from the facts. The seal itself uses nothing that is kept here, and refuses
unless its review has the digest of the one that was shown.
"""

from operator import attrgetter

from django.utils.translation import get_language

from registers.invoices.reconciliation.cells import kept_cells
from registers.ledger.kept import Kept, KeptByNetwork
from reporting.doubts.kept import kept_doubts, years_read
from reporting.exports.departures_json import departures_of
from reporting.submissions.inspection import Inspection, NetworkInspection, inspect_networks
from reporting.submissions.sealing import Review, review, review_of
from tariffs.method.repricing import Repricing
from tariffs.results.departures import repricing_of
from tariffs.results.kept import KeptWhenSettled, Present, by_network, inputs_key, kept_sources
from tariffs.results.years import kept_year

# Few, since each holds every cell of its year.
_REVIEWS: KeptWhenSettled[Review] = KeptWhenSettled(2)
_REPRICINGS: Kept[Repricing] = Kept(2)
_INSPECTED: KeptByNetwork[NetworkInspection] = KeptByNetwork(4, attrgetter("network"))


def shown_review(present: Present, year: int, *, afresh: bool = False) -> Review:
    """`afresh` works it out as the seal does."""

    def work() -> Review:
        return review(present.operator, year) if afresh else _review(present, year)

    return _REVIEWS.get(present, year, work, years=years_read(year), afresh=afresh)


def _review(present: Present, year: int) -> Review:
    position = present.position
    computed, sources, asked = kept_year(position, year), kept_sources(position, year), (inputs_key(position), year)
    priced = repricing_of(computed, _REPRICINGS.find(asked))
    departures = departures_of(computed, priced)
    _REPRICINGS.put(asked, priced)
    networks = by_network(
        _INSPECTED, position, year, lambda codes: inspect_networks(computed, sources, codes), get_language()
    )
    cells = kept_cells(present.operator, year)
    return review_of(computed, departures, Inspection(networks, sources, cells, kept_doubts(present, year)))
