"""The quantities of Art. 7.1 as the invoices give them, beside those in the register."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from registers.invoices.mapping.units import kwh_in
from registers.invoices.reconciliation.cells import buckets_of
from registers.invoices.reconciliation.operations import changed_since_seen, lock_settled
from registers.recording import Outcome, record
from tariffs.contracts.models import Driver
from tariffs.invoicing.forms import charge_units

_KEY = ("month", "network", "category", "contract_type", "charge")


@dataclass
class Quantity:
    month: date
    network: str
    category: str
    contract_type: str
    charge: str
    unit: str  # the charge's; empty if the contract has no such charge
    registered: Decimal | None
    invoiced: Decimal | None = Decimal(0)  # None if the lines are not in the charge's kind of unit

    @property
    def differs(self) -> bool:
        return self.invoiced is not None and self.invoiced != self.registered


def quantities(operator: str, year: int) -> list[Quantity]:
    units = charge_units(operator)
    drivers = Driver.objects.current(operator).filter(month__year=year)
    registered = {row[:-1]: row[-1] for row in drivers.values_list(*_KEY, "quantity")}
    found: dict[tuple[object, ...], Quantity] = {}
    buckets = buckets_of(operator, year).exclude(charge="").order_by(*_KEY)
    for *key, invoiced_unit, quantity in buckets.values_list(*_KEY, "likeness", "quantity"):
        unit = units.get((key[3], key[4]), "")
        row = found.setdefault(tuple(key), Quantity(*key, unit, registered.get(tuple(key))))  # type: ignore[call-arg]
        kwh = kwh_in(unit.removeprefix("c").removeprefix("€/"))
        if row.invoiced is None or not unit or bool(kwh) != bool(invoiced_unit):
            row.invoiced = None
        else:
            row.invoiced += round(quantity / (kwh or 1), 6).normalize() + 0
    return list(found.values())


def fingerprint(rows: Sequence[Quantity]) -> str:
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:32]


@transaction.atomic
def take_quantities(operator: str, year: int, *, author: str, reason: str, seen: str = "") -> Outcome:
    """`seen` is the `fingerprint` of what the user was shown."""
    lock_settled(operator)
    rows = quantities(operator, year)
    if seen and seen != fingerprint(rows):
        raise changed_since_seen()
    rows = [row for row in rows if row.differs]
    if not reason.strip() and all(row.registered is None for row in rows):
        reason = _("Quantità prese dalle fatture")
    drivers = [
        Driver(operator_id=operator, quantity=row.invoiced, **{name: getattr(row, name) for name in _KEY})
        for row in rows
        if row.invoiced is not None
    ]
    return record(drivers, author=author, reason=reason, action="invoices")
