"""A year's cells, as registered and as invoiced."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from operator import attrgetter

from django.db import models
from django.db.models import QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from registers.invoices.allocation.models import Bucket, Outcome, Reallocation
from registers.invoices.reconciliation.models import Explanation
from registers.invoices.storing.models import ImportJob
from registers.ledger import chain
from registers.ledger.kept import KeptByNetwork
from registers.ledger.models import Entry
from registers.volumes.models import Volume

# The register is usually kept to the kWh, while a split by days goes down to the Wh.
HEAT_TOLERANCE_MWH = Decimal("0.001")

_CELL = ("month", "network", "category")


class State(models.TextChoices):
    DIFFERENT = "different", _("da riconciliare")
    EXPLAINED = "explained", _("spiegata")
    MATCHED = "matched", _("riconciliata")
    UNINVOICED = "uninvoiced", _("senza fatture")


@dataclass(slots=True)
class Cell:
    month: date
    network: str
    category: str
    volume_id: int | None = None
    heat_mwh: Decimal | None = None
    revenue_eur: Decimal | None = None
    invoiced_heat_mwh: Decimal | None = None
    invoiced_eur: Decimal | None = None
    explanation: Explanation | None = None
    _state: State | None = field(default=None, init=False, repr=False, compare=False)

    @property
    def heat_gap_mwh(self) -> Decimal:
        """Invoiced less registered, like `revenue_gap_eur`."""
        return Decimal((self.invoiced_heat_mwh or 0) - (self.heat_mwh or 0))

    @property
    def revenue_gap_eur(self) -> Decimal:
        return Decimal((self.invoiced_eur or 0) - (self.revenue_eur or 0))

    @property
    def heat_differs(self) -> bool:
        return abs(self.heat_gap_mwh) >= HEAT_TOLERANCE_MWH

    @property
    def is_as_invoiced(self) -> bool:
        """To the last digit, as most are."""
        return self.invoiced_eur == self.revenue_eur and self.invoiced_heat_mwh == self.heat_mwh

    @property
    def state(self) -> State:
        """Worked out once: a page goes through a year's cells several times."""
        if self._state is None:
            self._state = self._judged()
        return self._state

    def _judged(self) -> State:
        if self.is_as_invoiced or not (self.heat_differs or self.revenue_gap_eur):
            return State.MATCHED
        note = self.explanation
        if note and (note.heat_gap_mwh, note.revenue_gap_eur) == (self.heat_gap_mwh, self.revenue_gap_eur):
            return State.EXPLAINED
        return State.UNINVOICED if self.invoiced_eur is None else State.DIFFERENT


_KEPT: KeptByNetwork[Cell] = KeptByNetwork(8, attrgetter("network"))


def buckets_of(operator: str, year: int) -> QuerySet[Bucket]:
    return Bucket.objects.filter(operator=operator, month__year=year)


def cells_of(operator: str, year: int, **only: object) -> list[Cell]:
    """By month, network and category, any of which `only` can fix."""
    volumes = Volume.objects.current(operator).filter(month__year=year, **only)
    cells = {row[:3]: Cell(*row) for row in volumes.values_list(*_CELL, "id", "heat_mwh", "revenue_eur")}
    allocated = buckets_of(operator, year).filter(outcome=Outcome.ALLOCATED, **only)
    for month, network, category, heat_kwh, amount in allocated.values_list(*_CELL).annotate(
        Sum("heat_kwh"), Sum("amount_eur")
    ):
        cell = cells.setdefault((month, network, category), Cell(month, network, category))
        cell.invoiced_heat_mwh, cell.invoiced_eur = heat_kwh / 1000, amount
    for note in Explanation.objects.current(operator).filter(month__year=year, **only):
        if explained := cells.get((note.month, note.network, note.category)):
            explained.explanation = note
    return [cells[key] for key in sorted(cells)]


def kept_cells(operator: str, year: int, settled_at: Entry | None = None) -> list[Cell]:
    """`cells_of` for pages, which must not change them. Once the invoices are settled, only an entry can move one.

    `settled_at` is the chain's head, where the caller has just found them settled.
    """

    def read(networks: set[str] | None) -> list[Cell]:
        return cells_of(operator, year) if networks is None else cells_of(operator, year, network__in=networks)

    head = settled_at or chain.head(operator)
    if head is None or (settled_at is None and is_updating(operator)):
        return read(None)
    cells = _KEPT.get(year, head, (Volume, Explanation), read, reads_others=True, years=[year])
    return sorted(cells, key=attrgetter("month"))


def is_updating(operator: str) -> bool:
    """True while an import or a change of rules is still moving the invoiced figures."""
    importing = ImportJob.objects.filter(operator=operator, finished_at=None)
    return importing.exists() or Reallocation.objects.filter(operator=operator).exists()
