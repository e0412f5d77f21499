"""Brings the shares of some invoices level with the facts. The caller holds the operator's chain lock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from registers.invoices.allocation import periods
from registers.invoices.allocation.allocator import Shares, allocate
from registers.invoices.allocation.standing import standings
from registers.invoices.allocation.totals import replace_shares
from registers.invoices.issued.lookups import having
from registers.invoices.issued.models import Identity, Invoice, InvoiceDecision, Rejection
from registers.invoices.mapping.rulebook import Rulebook


def namesakes(operator: str, invoices: Iterable[Invoice]) -> list[Invoice]:
    """Every stored row with the number of one of these."""
    return having(Invoice, operator, "number", (invoice.number for invoice in invoices))


def settle(operator: str, rulebook: Rulebook, stored: Sequence[Invoice], new: Sequence[Invoice] = ()) -> None:
    """`new` have no shares yet. Together the two must hold every row of each identity in them: see `namesakes`."""
    rows = list({row.pk: row for row in (*stored, *new)}.values())
    stale = list({row.pk for row in stored} - {row.pk for row in new})
    groups: dict[Identity, list[Invoice]] = defaultdict(list)
    for row in rows:
        groups[row.identity].append(row)
    notices = having(Rejection, operator, "transmission", (row.transmission for row in rows))
    rejected = {notice.transmission for notice in notices}
    decided = InvoiceDecision.objects.current(operator).filter(invoice__in=stale).order_by("id")
    decisions = dict(decided.values_list("invoice_id", "counts"))
    corrected: dict[str, list[Invoice]] = defaultdict(list)
    for row in having(Invoice, operator, "number", (row.corrects for row in rows)):
        corrected[row.number].append(row)

    def shares() -> Iterator[tuple[int, Shares]]:
        for group in groups.values():
            found = standings(group, rejected, decisions)
            for row in group:
                if row.pk in found:
                    period = _corrected_period(row, corrected[row.corrects]) if row.corrects else None
                    yield row.pk, allocate(row, found[row.pk], rulebook, period)

    replace_shares(operator, stale, shares())


def _corrected_period(row: Invoice, candidates: list[Invoice]) -> periods.Period | None:
    """Only if the reference fits one invoice, and its versions agree on the period."""
    day = row.document.corrects[1]
    found = {
        (other.first_day, other.last_day)
        for other in candidates
        if other.seller == row.seller
        and not other.credit_note
        and other.first_day
        and other.last_day
        and (other.year == int(day[:4]) if day else other.issued_on <= row.issued_on)
    }
    return found.pop() if len(found) == 1 else None
