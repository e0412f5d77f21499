"""What a reader finds. Figures stay strings, as written; days are ISO dates; an absent value is an empty string."""

import datetime
import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple, Self

# Where a code was found, the label that the sender gave it, and the code: ("data", "UTENZA", "TLR-0001").
Tag = Sequence[str]

CREDIT_NOTES = frozenset({"TD04", "TD08"})
MAX_NUMBER_CHARACTERS = 60

# What a notice says of a file: the exchange system's outcome, or the answer of the public body addressed.
REJECTED, DELIVERED, REFUSED, ACCEPTED = "rejected", "delivered", "refused", "accepted"
UNFAVOURABLE = (REJECTED, REFUSED)

_ZERO, _CENT = Decimal(0), Decimal("0.01")


class Line(NamedTuple):
    """Stored as a JSON array in this order."""

    number: str
    description: str
    quantity: str
    unit: str
    first_day: str
    last_day: str
    price: str
    amount: str  # without VAT
    vat_percent: str
    vat_nature: str
    tags: Sequence[Tag]

    def figures(self) -> dict[str, Decimal | None]:
        written = {name: getattr(self, name) for name in ("quantity", "price", "amount", "vat_percent")}
        return {name: Decimal(text) if text else None for name, text in written.items()}

    def days(self) -> list[datetime.date | None]:
        return [datetime.date.fromisoformat(day) if day else None for day in (self.first_day, self.last_day)]


class Extras(NamedTuple):
    """Kept apart from a document's hashed content, which must stay what it was when the document was first stored."""

    art73: bool = False  # the number may repeat within the year
    links: Sequence[tuple[str, str, Sequence[str]]] = ()  # number, day, and the lines concerned, of earlier invoices
    position: int = 0  # in a lot, from 1

    def encode(self) -> str:
        return json.dumps(self) if any(self) else ""

    @classmethod
    def parse(cls, encoded: str) -> Self:
        return cls(*json.loads(encoded or "[]"))


NO_EXTRAS = Extras()


@dataclass
class Document:
    format: str  # "ordinary", "simplified" or "table"
    seller: str
    type: str
    number: str
    date: str
    lines: list[Line]
    currency: str = "EUR"
    taxable: str = ""  # the sum of the VAT summary, where there is one
    rounding: str = ""
    total: str = ""
    seller_tax_code: str = ""
    seller_name: str = ""
    customer: str = ""
    address: str = ""
    remark: str = ""
    tags: Sequence[Tag] = ()
    corrects: tuple[str, str] = ("", "")  # number and date of the invoice that this one adjusts
    extras: Extras = NO_EXTRAS

    def content(self) -> dict[str, object]:
        """What is stored and hashed."""
        content = vars(self).copy()
        del content["extras"]
        return content

    @property
    def line_months(self) -> int:
        """About how many shares its lines will make. One with no period may take that of the others."""
        spans = [_months(line.first_day, line.last_day) for line in self.lines]
        return sum(spans) + spans.count(0) * max(*spans, 1)

    @property
    def customer_shown(self) -> str:
        """A billing table may give only the customer's code."""
        tags = (*self.tags, *(tag for line in self.lines[:1] for tag in line.tags))
        return self.customer or next((tag[2] for tag in tags if tag[0] == "customer"), "")

    def figures(self) -> dict[str, Decimal]:
        return {name: Decimal(text) for name in ("rounding", "total") if (text := getattr(self, name))}

    def control_total(self) -> Decimal:
        return cents(self.taxable) if self.taxable else sum([cents(line.amount) for line in self.lines], _ZERO)


@dataclass
class Notice:
    """What the exchange system, or the public body addressed, said of a file or of one invoice in it."""

    file_name: str
    sdi_id: str
    codes: str
    outcome: str = REJECTED
    number: str = ""
    year: int = 0
    position: int = 0


@lru_cache(maxsize=4096)
def _months(first: str, last: str) -> int:
    """Zero for no period, as for one too long to be believed."""
    months = (int(last[:4]) - int(first[:4])) * 12 + int(last[5:7]) - int(first[5:7]) + 1 if first and last else 0
    return months if 0 < months <= 11 * 12 else 0


def cents(figure: str | Decimal) -> Decimal:
    return Decimal(figure).quantize(_CENT, ROUND_HALF_UP)
