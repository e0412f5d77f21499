"""The review that the checklist shows: after some figures have changed, only their networks are gone through again.

It is made by the seal's own functions, from the facts. The seal itself uses nothing that is kept here, and refuses
unless its review has the digest of the one that was shown.
"""

from operator import attrgetter

from django.utils.translation import get_language

from registers.doubts.checks import years_read
from registers.invoices.reconciliation.completeness import Completeness, completeness
from registers.invoices.reconciliation.models import ControlTotal
from registers.ledger.kept import Kept, KeptByNetwork, Written
from reporting.doubts.kept import kept_doubts
from reporting.exports.departures_json import departures_of
from reporting.submissions.inspection import Background, Inspection, NetworkInspection, background_of, inspect_networks
from reporting.submissions.sealing import Review, review, review_of
from tariffs.method.repricing import Repricing
from tariffs.results.departures import repricing_of
from tariffs.results.kept import KeptWhenSettled, Present, by_network, inputs_key, kept_sources
from tariffs.results.years import kept_year

# Few, since each holds every cell of its year.
_REVIEWS: KeptWhenSettled[Review] = KeptWhenSettled(2)
_REPRICINGS: Kept[Repricing] = Kept(2)
_BACKGROUNDS: KeptWhenSettled[Background] = KeptWhenSettled(4)
_COMPLETENESS: KeptWhenSettled[Completeness] = KeptWhenSettled(4)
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
    background = _BACKGROUNDS.get(present, year, lambda: background_of(computed, sources), years=())
    cells, doubts = present.invoiced_cells(year), kept_doubts(present, year)
    inspection = Inspection(background, networks, cells, _completeness(present, year), doubts)
    return review_of(computed, departures, inspection)


def _completeness(present: Present, year: int) -> Completeness:
    """It reads the volumes only to set them against a total from the accounts."""

    def work() -> Completeness:
        return completeness(present.operator, year)

    def update(before: Completeness, written: set[Written]) -> Completeness:
        reads_volumes = any(control.total.basis == ControlTotal.Basis.ACCOUNTS for control in before.controls)
        return work() if written and reads_volumes else before

    return _COMPLETENESS.updated(present, year, work, update)
