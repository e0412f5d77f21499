"""What the rules alone say of an invoice. It needs no lock, so an import works it out while it waits for its turn."""

from typing import Self

from django.utils.functional import cached_property

from registers.invoices.allocation import links, listings
from registers.invoices.allocation.allocator import Sums, deal
from registers.invoices.allocation.bills import Bill
from registers.invoices.allocation.settlements import Settlement
from registers.invoices.allocation.standing import LINE_BY_LINE
from registers.invoices.allocation.totals import Written, written
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.rulebook import Rulebook


class Draft:
    def __init__(self, invoice: Invoice, rulebook: Rulebook) -> None:
        """The invoice has its extras, and need not have its id."""
        self.bill = Bill(invoice, rulebook)
        self.references = links.references(invoice)

    @cached_property
    def described(self) -> listings.Described:
        return listings.described(self.bill)

    @cached_property
    def alone(self) -> tuple[list[Written], Sums] | None:
        """How it is dealt if it counts and no line has a decision. None if that depends on other documents."""
        if self.references or (settlement := Settlement(self.bill, links.NO_LINKS, {})).open:
            return None
        shares, sums = deal(self.bill, LINE_BY_LINE, None, settlement.verdicts)
        return written(shares), sums

    def ahead(self) -> Self:
        """Works out now what would otherwise wait until it is asked for."""
        _ = self.described, self.alone
        return self
