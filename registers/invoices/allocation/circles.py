"""The stored rows that must be judged together with some invoices: copies, twins, lots and the notes on a refusal."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from registers.invoices.allocation import listings, notices
from registers.invoices.allocation.bills import Bill
from registers.invoices.allocation.drafts import Draft
from registers.invoices.allocation.index import Listing, Need
from registers.invoices.allocation.links import Reference
from registers.invoices.issued.lookups import by_ids, having
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.reading import numbers


def kin_of(row: Invoice) -> str:
    return numbers.kin(row.number, row.year)


class Circle:
    def __init__(
        self,
        operator: str,
        rulebook: Rulebook,
        stored: Sequence[Invoice],
        new: Sequence[Invoice],
        drafts: Iterable[Draft] = (),
    ) -> None:
        """The two hold every row of their numbers already. `new` have their extras, and no listing yet.

        `drafts` were made ahead for some of them, and hold only if the rules have not changed since.
        """
        self.operator, self.rulebook = operator, rulebook
        self._ahead = {draft.bill.invoice.id: draft for draft in drafts if draft.bill.rulebook is rulebook}
        self.drafts: dict[int, Draft] = {}
        self.bills: dict[int, Bill] = {}
        self.listings: dict[int, Listing] = {}  # as they stood
        self.fates: dict[int, notices.Fate] = {}
        self.references: dict[int, list[Reference]] = {}
        self.named: dict[int, Invoice] = {}  # what the references may mean
        self._new = {row.id for row in new}
        self._tables = any(row.format == "table" for row in (*stored, *new)) or listings.has_tables(operator)
        rows = list({row.id: row for row in (*stored, *new)}.values())
        while rows:
            wanted = self._related(self._admit(rows)) - self.bills.keys()
            found = by_ids(Invoice, "id", wanted)
            rows = [
                row
                for row in having(Invoice, operator, "number", (r.number for r in found))
                if row.id not in self.bills
            ]

    def _admit(self, rows: list[Invoice]) -> list[Invoice]:
        stored = [row for row in rows if row.id not in self._new]
        self.listings |= listings.listings_of(stored)
        listings.attach_extras(stored, self.listings)
        for row in rows:
            draft = self.drafts[row.id] = self._ahead.get(row.id) or Draft(row, self.rulebook)
            self.bills[row.id] = draft.bill
            if draft.references:
                self.references[row.id] = draft.references
        return rows

    def _related(self, rows: list[Invoice]) -> set[int]:
        fates, same_file = notices.fates(self.operator, rows)
        self.fates |= fates
        found = {row.id for row in same_file}
        if self._tables:
            twins = [self.bills[row.id].twin_key for row in rows]
            twins += [self.listings[row.id].twin for row in rows if row.id in self.listings]
            found |= listings.listed(self.operator, "kin", [self.bills[row.id].kin for row in rows])
            found |= listings.listed(self.operator, "twin", twins)
        # A refused invoice and its credit note count together or not at all.
        refused = (kin_of(row) for row in rows if fates and fates.get(row.id) == notices.Fate.REFUSED)
        found.update(need.invoice_id for need in having(Need, self.operator, "key", refused))
        if self.references and (named := self._load_named(rows)):
            found.update(notices.fates(self.operator, named)[0])
        return found

    def _load_named(self, rows: Iterable[Invoice]) -> list[Invoice]:
        keys = (key for row in rows for named in self.references.get(row.id, ()) for key in named.kin(row))
        listed = {listing.invoice_id: listing for listing in having(Listing, self.operator, "kin", keys)}
        named = listings.attach_extras(by_ids(Invoice, "id", listed.keys() - self.named.keys()), listed)
        self.listings |= listed
        self.named |= {row.id: row for row in named}
        return named

    def by_kin(self, outcomes: dict[int, str]) -> dict[str, list[Invoice]]:
        """The operator's own documents, copies aside. `outcomes` gains those of the rows outside the circle."""
        found: dict[str, list[Invoice]] = defaultdict(list)
        if self.references:
            outcomes |= {pk: self.listings[pk].standing for pk in self.named if pk not in self.bills}
            for pk, row in (self.named | {pk: bill.invoice for pk, bill in self.bills.items()}).items():
                if outcomes.get(pk) and self.rulebook.sellers.owns(row) is not False:
                    found[kin_of(row)].append(row)
        return found
