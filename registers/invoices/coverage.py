"""How far a year's register is backed by invoices. Every invoiced euro is allocated, excluded or waiting."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db.models import Sum

from registers.invoices.allocation.models import Outcome, Reason
from registers.invoices.reconciliation.cells import Cell, State, buckets_of, cells_of, is_updating


@dataclass
class Coverage:
    """Amounts belong to the year of delivery or, where a line gives none, to that of the invoice."""

    has_invoices: bool = False
    allocated_eur: Decimal = Decimal(0)
    heat_mwh: Decimal = Decimal(0)  # of the allocated lines
    excluded: dict[Reason, Decimal] = field(default_factory=dict)  # a `Reason` has a translated `label`
    waiting: dict[Reason, Decimal] = field(default_factory=dict)
    waiting_lines: int = 0  # amounts that wait can cancel out: this cannot
    matched_cells: int = 0
    explained_cells: int = 0
    unreconciled_cells: int = 0  # they differ from their invoices, with no explanation
    uninvoiced_cells: int = 0  # registered, with no invoice and no explanation
    updating: bool = False

    @property
    def excluded_eur(self) -> Decimal:
        return sum(self.excluded.values(), Decimal(0))

    @property
    def waiting_eur(self) -> Decimal:
        return sum(self.waiting.values(), Decimal(0))

    @property
    def total_eur(self) -> Decimal:
        return self.allocated_eur + self.excluded_eur + self.waiting_eur

    @property
    def settled(self) -> bool:
        open_items = self.waiting_lines or self.unreconciled_cells or self.uninvoiced_cells
        return self.has_invoices and not (open_items or self.updating)

    def as_json(self) -> dict[str, Any]:
        return {
            "total_eur": f"{self.total_eur:.2f}",
            "allocated_eur": f"{self.allocated_eur:.2f}",
            "excluded_eur": f"{self.excluded_eur:.2f}",
            "waiting_eur": f"{self.waiting_eur:.2f}",
            "heat_mwh": f"{self.heat_mwh.normalize():f}",
            "excluded": {reason.value: f"{amount:.2f}" for reason, amount in self.excluded.items()},
            "waiting": {reason.value: f"{amount:.2f}" for reason, amount in self.waiting.items()},
            "waiting_lines": self.waiting_lines,
            "cells": {
                "matched": self.matched_cells,
                "explained": self.explained_cells,
                "unreconciled": self.unreconciled_cells,
                "uninvoiced": self.uninvoiced_cells,
            },
            "updating": self.updating,
        }


def coverage(operator: str, year: int, cells: list[Cell] | None = None) -> Coverage:
    """As of now: allocations are derived and keep no history. `cells` saves reading them again."""
    found = Coverage(updating=is_updating(operator))
    totals = buckets_of(operator, year).values_list("outcome", "reason").order_by("reason")
    for outcome, reason, amount, heat_kwh, lines in totals.annotate(Sum("amount_eur"), Sum("heat_kwh"), Sum("lines")):
        found.has_invoices = True
        if outcome == Outcome.ALLOCATED:
            found.allocated_eur, found.heat_mwh = amount, heat_kwh / 1000
        elif outcome == Outcome.EXCLUDED:
            found.excluded[Reason(reason)] = amount
        else:
            found.waiting[Reason(reason)] = amount
            found.waiting_lines += lines
    states = Counter(cell.state for cell in (cells_of(operator, year) if cells is None else cells))
    found.matched_cells, found.explained_cells = states[State.MATCHED], states[State.EXPLAINED]
    found.unreconciled_cells, found.uninvoiced_cells = states[State.DIFFERENT], states[State.UNINVOICED]
    return found
