"""From everything invoiced in a year to its revenue R, in steps that add up to the cent."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import groupby, repeat
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Q, Sum
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.dated import in_service
from registers.formats import spoken_months
from registers.invoices.allocation.models import Bucket, Outcome, Reason, Share
from registers.invoices.allocation.tracing import traced
from registers.invoices.issued.models import Invoice, InvoiceDecision
from registers.invoices.reconciliation.cells import Cell, State, buckets_of, cells_of
from registers.masterdata.models import Network, versions_by_code
from registers.months import iso_month

NOT_ISSUED = (Reason.OTHER_SELLER, Reason.NOT_REVENUE, Reason.REJECTED)

STEPS = {
    "to_other_years": _("Fatturato nell’anno, ma di competenza di altri anni"),
    "from_other_years": _("Di competenza dell’anno, ma fatturato in altri anni"),
    "not_issued": _("Documenti scartati, di altri cedenti, autofatture"),
    "other_kinds": _("Voci che non sono ricavi del calore"),
    "waiting": _("Righe in attesa"),
    "decisions": _("Fatture escluse con una decisione"),
    "excluded_networks": _("Reti escluse (art. 2.3)"),
    "explained": _("Differenze spiegate con una nota"),
    "unexplained": _("Differenze non spiegate"),
    "uninvoiced": _("Ricavi registrati senza fatture"),
}
_ON_SOMEONES_WORD = ("decisions", "explained")
_BY_STATE = {State.EXPLAINED: "explained", State.DIFFERENT: "unexplained", State.UNINVOICED: "uninvoiced"}
_ZERO = Decimal(0)


class Item(NamedTuple):
    text: str  # never a customer's name or code
    amount_eur: Decimal


@dataclass
class Step:
    code: str
    items: list[Item]

    @property
    def label(self) -> str:
        return str(STEPS[self.code])

    @property
    def amount_eur(self) -> Decimal:
        """What it adds on the way to R."""
        return sum((item.amount_eur for item in self.items), _ZERO)

    @property
    def acknowledge(self) -> bool:
        """It rests on someone's word, which the manager must make their own."""
        return self.code in _ON_SOMEONES_WORD

    def as_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "label": self.label,
            "amount_eur": _money(self.amount_eur),
            "acknowledge": self.acknowledge,
            "items": [{"text": item.text, "amount_eur": _money(item.amount_eur)} for item in self.items],
        }


@dataclass
class Bridge:
    has_invoices: bool = False
    invoiced_eur: Decimal = _ZERO  # the documents issued in the year, each once, without VAT
    steps: list[Step] = field(default_factory=list)
    revenue_eur: Decimal = _ZERO  # R, summed from the register and not from the steps

    @property
    def to_acknowledge(self) -> list[Step]:
        return [step for step in self.steps if step.acknowledge]

    def as_json(self) -> dict[str, Any]:
        return {
            "has_invoices": self.has_invoices,
            "invoiced_eur": _money(self.invoiced_eur),
            "steps": [step.as_json() for step in self.steps],
            "revenue_eur": _money(self.revenue_eur),
        }


def _money(amount: Decimal) -> str:
    return f"{amount + 0:.2f}"


def bridge(operator: str, year: int, cells: list[Cell] | None = None) -> Bridge:
    """As of now: allocations are derived and keep no history. `cells` saves reading them again."""
    found = Bridge()
    sums: dict[str, dict[str, Decimal]] = {code: defaultdict(Decimal) for code in STEPS}
    buckets = Bucket.objects.filter(Q(issued=year) | Q(month__year=year), operator=operator)
    totals = buckets.values_list("issued", "month__year", "outcome", "reason").annotate(Sum("amount_eur"))
    for issued, supplied, outcome, reason, amount in totals.order_by("issued", "month__year", "reason"):
        found.has_invoices = True
        if (issued or supplied) == year:  # no year of issue until an upgrade has allocated it again
            found.invoiced_eur += amount
        else:
            sums["from_other_years"][gettext("Emesso nel %(year)s") % {"year": issued}] += amount
        if supplied != year:
            sums["to_other_years"][gettext("Competenza %(year)s") % {"year": supplied}] -= amount
        elif reason and reason != Reason.DECISION:
            code = "waiting" if outcome == Outcome.WAITING else "not_issued" if reason in NOT_ISSUED else "other_kinds"
            label = str(Reason(reason).label)
            sums[code][label[:1].upper() + label[1:]] -= amount
    for text, amount in _decisions(operator, year):
        sums["decisions"][text] -= amount
    found.revenue_eur = _through_cells(operator, cells_of(operator, year) if cells is None else cells, sums)
    found.steps = [Step(code, [Item(*item) for item in items.items()]) for code, items in sums.items() if items]
    return found


def excluded_by_decision(buckets: Iterable[Bucket]) -> dict[Invoice, Decimal]:
    found: dict[Invoice, Decimal] = defaultdict(Decimal)
    for line in traced(Share.objects.filter(bucket__in=list(buckets)).order_by("invoice_id")):
        found[line.invoice] += line.part.amount_eur
    return found


def _decisions(operator: str, year: int) -> Iterator[Item]:
    amounts = excluded_by_decision(buckets_of(operator, year).filter(reason=Reason.DECISION))
    if not amounts:
        return
    # The decision may stand on another copy of the document.
    rows = InvoiceDecision.objects.current(operator).filter(counts=False).order_by("id")
    entries = {
        (row.invoice.year, row.invoice.content_hash): row.entry for row in rows.select_related("entry", "invoice")
    }
    for invoice, amount in amounts.items():
        entry = entries.get((invoice.year, invoice.content_hash))
        yield Item(f"{invoice}: «{entry.reason}» ({entry.author})" if entry else str(invoice), amount)


def _with_networks(cells: list[Cell], versions: dict[str, list[Network]]) -> Iterator[tuple[Cell, Network | None]]:
    for (code, month), alike in groupby(cells, attrgetter("network", "month")):
        yield from zip(alike, repeat(in_service(versions.get(code, ()), month)))


def _through_cells(operator: str, cells: list[Cell], sums: dict[str, dict[str, Decimal]]) -> Decimal:
    """Takes the allocated amounts to the registered ones, and gives R."""
    versions, revenue = versions_by_code(Network, operator), _ZERO
    excluded: dict[str, dict[date, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for cell, network in _with_networks(cells, versions):
        if network is None:
            text = gettext("%(network)s, in mesi fuori servizio") % {"network": cell.network}
            sums["unexplained"][text] -= cell.invoiced_eur or 0
            continue
        if network.excluded:
            # What was registered and never invoiced is brought in first, so that the exclusion shows whole.
            excluded[cell.network][cell.month] += (
                cell.revenue_eur if cell.invoiced_eur is None else cell.invoiced_eur
            ) or 0
            if cell.invoiced_eur is None and cell.revenue_eur:
                sums["uninvoiced"][cell.network] += cell.revenue_eur
            continue
        revenue += cell.revenue_eur or 0
        if cell.is_as_invoiced:
            continue
        if cell.state == State.EXPLAINED and cell.explanation:
            text = f"{cell.network} · {cell.category} · {iso_month(cell.month)}: «{cell.explanation.note}»"
            sums["explained"][text] -= cell.revenue_gap_eur
        elif cell.revenue_gap_eur:
            sums[_BY_STATE[cell.state]][cell.network] -= cell.revenue_gap_eur
    for code, months in excluded.items():
        sums["excluded_networks"][f"{code}: {spoken_months(months)}"] -= sum(months.values())
    return revenue
