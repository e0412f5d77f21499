"""Brings the shares of some invoices level with the facts. The caller holds the operator's chain lock.

A document can depend only on earlier ones. So a batch is allocated oldest first, and then, round after round, the later
documents that rest on one which has changed: the result is the same in whatever order the files came.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import TypeVar

from registers.invoices.allocation import listings, supplies
from registers.invoices.allocation.allocator import deal, supplied_by
from registers.invoices.allocation.circles import Circle
from registers.invoices.allocation.drafts import Draft
from registers.invoices.allocation.history import Supplied
from registers.invoices.allocation.index import Need
from registers.invoices.allocation.links import NO_LINKS, Links, order_of
from registers.invoices.allocation.settlements import Settlement
from registers.invoices.allocation.standing import (
    LINE_BY_LINE,
    Standing,
    standings,
    with_cancellations,
    with_credit_notes,
)
from registers.invoices.allocation.totals import Written, replace_shares, written
from registers.invoices.allocation.twins import families
from registers.invoices.allocation.verdicts import Verdicts
from registers.invoices.issued.lookups import by_ids, having
from registers.invoices.issued.models import Invoice, InvoiceDecision, LineDecision
from registers.invoices.mapping.rulebook import Rulebook
from registers.ledger.copying import copy_rows
from registers.months import add_months

_LOOKS_BACK_MONTHS = 24  # for a reversal that names neither a document nor a period
_ROUND = 500

_R = TypeVar("_R", InvoiceDecision, LineDecision)


def namesakes(operator: str, invoices: Iterable[Invoice]) -> list[Invoice]:
    """Every stored row with the number of one of these."""
    return having(Invoice, operator, "number", (invoice.number for invoice in invoices))


def settle(
    operator: str,
    rulebook: Rulebook,
    stored: Sequence[Invoice],
    new: Sequence[Invoice] = (),
    drafts: Iterable[Draft] = (),
) -> None:
    """`new` have no shares yet. Together the two must hold every row of each identity in them: see `namesakes`."""
    waiting = _Round(Circle(operator, rulebook, stored, new, drafts), new).run()
    while waiting:
        oldest = sorted(waiting, key=waiting.__getitem__)[:_ROUND]
        circle = Circle(operator, rulebook, namesakes(operator, by_ids(Invoice, "id", oldest)), ())
        waiting = {pk: day for pk, day in waiting.items() if pk not in circle.bills} | _Round(circle, ()).run()


class _Round:
    def __init__(self, circle: Circle, new: Sequence[Invoice]) -> None:
        self.circle, self.operator, self.bills = circle, circle.operator, circle.bills
        self.stale = list(self.bills.keys() - {row.id for row in new})
        found = families(self.bills, circle.rulebook.sellers)
        self.families = [family for family in found if not family.bills[0].invoice.cancels]
        self.needs: set[tuple[int, str]] = set()

    def run(self) -> dict[int, date]:
        """Gives the later documents that must now be allocated again, each with its day."""
        found, links = self._standings()
        removed = supplies.remove(self.stale)
        shares, supplied = self._deal(found, links)
        replace_shares(self.operator, self.stale, shares)
        supplies.add(self.operator, supplied, removed)
        self._index(found)
        if not Need.objects.filter(operator=self.operator).exists():
            return {}
        before = {pk: self.circle.listings[pk].standing for pk in self.stale if pk in self.circle.listings}
        changed = {pk for pk in self.bills if before.get(pk) != (found[pk].outcome if pk in found else "")}
        return self._dependants(changed, set(supplied).symmetric_difference(removed) if removed else supplied)

    def _standings(self) -> tuple[dict[int, Standing], dict[int, Links]]:
        circle = self.circle
        decisions = {decision.invoice_id: decision.counts for decision in self._decided(InvoiceDecision)}
        found: dict[int, Standing] = {}
        for family in self.families:
            twin = family.twin is not None
            own = standings(family.rows, (), decisions, circle.fates, circle.rulebook.sellers, likely_twin=twin)
            found |= with_cancellations(own, family.cancellations, decisions) if family.cancellations else own
        outcomes = {pk: standing.outcome for pk, standing in found.items()}
        by_kin = circle.by_kin(outcomes)
        links = {pk: Links(self.bills[pk].invoice, named, by_kin) for pk, named in circle.references.items()}
        notes = [(self.bills[pk].invoice, links[pk]) for pk in links if self.bills[pk].invoice.credit_note]
        return with_credit_notes(found, notes, outcomes, circle.fates, decisions), links

    def _decided(self, model: type[_R]) -> Iterable[_R]:
        """Oldest first. A new invoice has no decision."""
        return model.objects.current(self.operator).filter(invoice__in=self.stale).order_by("id") if self.stale else ()

    def _line_decisions(self) -> dict[str, dict[int, LineDecision]]:
        """By content, since any copy of a document may be the one that counts."""
        found: dict[str, dict[int, LineDecision]] = defaultdict(dict)
        for decision in self._decided(LineDecision):
            found[self.bills[decision.invoice_id].invoice.content_hash][decision.position] = decision
        return found

    def _deal(
        self, found: dict[int, Standing], links: dict[int, Links]
    ) -> tuple[list[tuple[int, list[Written]]], list[Supplied]]:
        decisions, drafts = self._line_decisions(), self.circle.drafts
        settlements = {
            pk: Settlement(bill, links.get(pk, NO_LINKS), decisions.get(bill.invoice.content_hash, {}))
            for pk, bill in self.bills.items()
            if found.get(pk) == LINE_BY_LINE and (bill.invoice.content_hash in decisions or not drafts[pk].alone)
        }
        asking = [settlement for settlement in settlements.values() if settlement.open]
        earlier = _earlier(self.operator, asking)
        shares, supplied = [], []
        for pk in sorted(found, key=lambda pk: order_of(self.bills[pk].invoice)) if asking else found:
            bill, settlement = self.bills[pk], settlements.get(pk)
            if found[pk] == LINE_BY_LINE and not settlement and (alone := drafts[pk].alone):
                own, sums = alone
            else:
                verdicts = self._verdicts(settlement, earlier) if settlement else {}
                dealt, sums = deal(bill, found[pk], links.get(pk, NO_LINKS).period, verdicts)
                own = written(dealt)
            rows = supplied_by(pk, sums)
            shares.append((pk, own))
            supplied += rows
            if asking:
                earlier.add(order_of(bill.invoice), rows)
        return shares, supplied

    def _verdicts(self, settlement: Settlement, earlier: supplies.Earlier) -> Verdicts:
        if not settlement.open:
            return settlement.verdicts
        invoice, points = settlement.bill.invoice, {line.code for line in settlement.open} - {""}
        rows = earlier.before(order_of(invoice), settlement.links.targets, points, _since(settlement))
        self.needs.update((invoice.id, key) for key in {*map(_key, rows), *(f"p|{point}" for point in points)})
        return settlement.read(rows)

    def _index(self, found: dict[int, Standing]) -> None:
        owns = self.circle.rulebook.sellers.owns
        ours = (family.bills for family in self.families if owns(family.bills[0].invoice))
        firsts = {min([bill.invoice.id for bill in bills]) for bills in ours}
        described = (
            (pk, found[pk].outcome if pk in found else "", pk in firsts, draft.described)
            for pk, draft in self.circle.drafts.items()
        )
        listings.write(self.operator, self.stale, described)
        for pk, named in self.circle.references.items():
            self.needs.update((pk, key) for reference in named for key in reference.kin(self.bills[pk].invoice))
        if self.stale:
            Need.objects.filter(invoice__in=self.stale).delete()
        if self.needs:
            rows = ((pk, self.operator, key, self.bills[pk].invoice.issued_on) for pk, key in self.needs)
            copy_rows(Need, ("invoice_id", "operator", "key", "issued_on"), rows)

    def _dependants(self, changed: set[int], rows: Iterable[Supplied]) -> dict[int, date]:
        keys = [(self.bills[pk].kin, pk) for pk in changed]
        keys += [(key, row.invoice_id) for row in rows for key in (_key(row), self.bills[row.invoice_id].kin)]
        since: dict[str, date] = {}
        for key, pk in keys:
            since[key] = min(since.get(key, date.max), self.bills[pk].invoice.issued_on)
        needs = having(Need, self.operator, "key", since)
        later = (need for need in needs if need.issued_on >= since[need.key] and need.invoice_id not in self.bills)
        return {need.invoice_id: need.issued_on for need in later}


def _key(row: Supplied) -> str:
    return f"p|{row.point}" if row.point else f"#{row.origin}"


def _since(settlement: Settlement) -> date:
    dated = [line.period[0].replace(day=1) for line in settlement.open if line.period]
    if len(dated) == len(settlement.open) and all(line.written for line in settlement.open):
        return min(dated)
    return min([add_months(settlement.bill.invoice.issued_on, -_LOOKS_BACK_MONTHS), *dated])


def _earlier(operator: str, settlements: Iterable[Settlement]) -> supplies.Earlier:
    documents: set[int] = set()
    since: dict[str, date] = {}
    for settlement in settlements:
        documents.update(settlement.links.targets)
        for code in {line.code for line in settlement.open} - {""}:
            since[code] = min(since.get(code, date.max), _since(settlement))
    return supplies.Earlier(operator, documents, since)
