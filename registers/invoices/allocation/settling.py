"""Brings the shares of some invoices level with the facts. The caller holds the operator's chain lock.

A document can depend only on earlier ones. So a batch is allocated oldest first, and then, round after round, the later
documents that rest on one which has changed: the result is the same in whatever order the files came.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from registers.invoices.allocation import listings, supplies
from registers.invoices.allocation.allocator import Shares, deal
from registers.invoices.allocation.circles import Circle, kin_of
from registers.invoices.allocation.history import Supplied
from registers.invoices.allocation.index import Need
from registers.invoices.allocation.links import Links, order_of
from registers.invoices.allocation.settlements import Settlement
from registers.invoices.allocation.standing import LINE_BY_LINE, Standing, standings, with_credit_notes
from registers.invoices.allocation.totals import replace_shares
from registers.invoices.allocation.twins import families
from registers.invoices.issued.lookups import by_ids, having
from registers.invoices.issued.models import Invoice, InvoiceDecision, LineDecision
from registers.invoices.mapping.rulebook import Rulebook
from registers.ledger.copying import copy_rows
from registers.months import add_months

_LOOKS_BACK_MONTHS = 24  # for a reversal that names neither a document nor a period
_ROUND = 500


def namesakes(operator: str, invoices: Iterable[Invoice]) -> list[Invoice]:
    """Every stored row with the number of one of these."""
    return having(Invoice, operator, "number", (invoice.number for invoice in invoices))


def settle(operator: str, rulebook: Rulebook, stored: Sequence[Invoice], new: Sequence[Invoice] = ()) -> None:
    """`new` have no shares yet. Together the two must hold every row of each identity in them: see `namesakes`."""
    waiting = _Round(Circle(operator, rulebook, stored, new), new).run()
    while waiting:
        oldest = sorted(waiting, key=waiting.__getitem__)[:_ROUND]
        circle = Circle(operator, rulebook, namesakes(operator, by_ids(Invoice, "id", oldest)), ())
        waiting = {pk: day for pk, day in waiting.items() if pk not in circle.bills} | _Round(circle, ()).run()


class _Round:
    def __init__(self, circle: Circle, new: Sequence[Invoice]) -> None:
        self.circle, self.operator, self.bills = circle, circle.operator, circle.bills
        self.stale = list(self.bills.keys() - {row.pk for row in new})
        self.families = families(self.bills, circle.rulebook.sellers)
        self.needs: set[tuple[int, str]] = set()

    def run(self) -> dict[int, date]:
        """Gives the later documents that must now be allocated again, each with its day."""
        found, links = self._standings()
        removed = supplies.remove(self.stale)
        shares, supplied = self._deal(found, links)
        replace_shares(self.operator, self.stale, shares)
        supplies.add(self.operator, supplied, removed)
        self._index(found)
        before = {pk: self.circle.listings[pk].standing for pk in self.stale if pk in self.circle.listings}
        changed = {pk for pk in self.bills if before.get(pk) != (found[pk].outcome if pk in found else "")}
        return self._dependants(changed, set(supplied).symmetric_difference(removed) if removed else supplied)

    def _standings(self) -> tuple[dict[int, Standing], dict[int, Links]]:
        circle = self.circle
        decided = InvoiceDecision.objects.current(self.operator).filter(invoice__in=self.stale).order_by("id")
        decisions = dict(decided.values_list("invoice_id", "counts"))
        found: dict[int, Standing] = {}
        for family in self.families:
            twin = family.twin is not None
            found |= standings(family.rows, (), decisions, circle.fates, circle.rulebook.sellers, likely_twin=twin)
        outcomes = {pk: standing.outcome for pk, standing in found.items()}
        by_kin = circle.by_kin(outcomes)
        links = {pk: Links(self.bills[pk].invoice, named, by_kin) for pk, named in circle.references.items()}
        notes = [(self.bills[pk].invoice, links[pk]) for pk in links if self.bills[pk].invoice.credit_note]
        return with_credit_notes(found, notes, outcomes, circle.fates, decisions), links

    def _line_decisions(self) -> dict[str, dict[int, LineDecision]]:
        """By content, since any copy of a document may be the one that counts."""
        found: dict[str, dict[int, LineDecision]] = defaultdict(dict)
        for decision in LineDecision.objects.current(self.operator).filter(invoice__in=self.stale).order_by("id"):
            found[self.bills[decision.invoice_id].invoice.content_hash][decision.position] = decision
        return found

    def _deal(
        self, found: dict[int, Standing], links: dict[int, Links]
    ) -> tuple[list[tuple[int, Shares]], list[Supplied]]:
        decisions = self._line_decisions()
        settlements = {
            pk: Settlement(bill, links.get(pk) or Links(bill.invoice), decisions.get(bill.invoice.content_hash, {}))
            for pk, bill in self.bills.items()
            if found.get(pk) == LINE_BY_LINE
        }
        asking = {pk: settlement for pk, settlement in settlements.items() if settlement.open}
        earlier = _earlier(self.operator, asking.values())
        shares, supplied = [], []
        for pk in sorted(found, key=lambda pk: order_of(self.bills[pk].invoice)) if asking else found:
            bill, settlement = self.bills[pk], settlements.get(pk)
            verdicts = settlement.verdicts if settlement else {}
            if settlement and settlement.open:
                points = {line.code for line in settlement.open} - {""}
                rows = earlier.before(order_of(bill.invoice), settlement.links.targets, points, _since(settlement))
                verdicts = settlement.read(rows)
                self.needs.update((pk, key) for key in {*map(_key, rows), *(f"p|{point}" for point in points)})
            dealt, rows = deal(bill, found[pk], links[pk].period if pk in links else None, verdicts)
            shares.append((pk, dealt))
            supplied += rows
            if asking:
                earlier.add(order_of(bill.invoice), rows)
        return shares, supplied

    def _index(self, found: dict[int, Standing]) -> None:
        sellers = self.circle.rulebook.sellers
        firsts = {min(row.pk for row in family.rows) for family in self.families if sellers.owns(family.rows[0])}
        outcomes = ((bill, found[pk].outcome if pk in found else "", pk in firsts) for pk, bill in self.bills.items())
        listings.write(self.operator, self.stale, outcomes)
        for pk, named in self.circle.references.items():
            self.needs.update((pk, key) for reference in named for key in reference.kin(self.bills[pk].invoice))
        if self.stale:
            Need.objects.filter(invoice__in=self.stale).delete()
        if self.needs:
            rows = ((pk, self.operator, key, self.bills[pk].invoice.issued_on) for pk, key in self.needs)
            copy_rows(Need, ("invoice_id", "operator", "key", "issued_on"), rows)

    def _dependants(self, changed: set[int], rows: Iterable[Supplied]) -> dict[int, date]:
        if not Need.objects.filter(operator=self.operator).exists():
            return {}
        keys = [(kin_of(self.bills[pk].invoice), pk) for pk in changed]
        keys += [
            (key, row.invoice_id) for row in rows for key in (_key(row), kin_of(self.bills[row.invoice_id].invoice))
        ]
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
