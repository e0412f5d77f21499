"""What a calculation says about itself: the steps that it took, and the inputs that it lacked."""

import re
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

Origin = Literal["rule", "market", "operator", "declared", "computed"]

_DERIVED = re.compile(r"DEDOTTO\b.*\bincertezza ([^;]+)")


def uncertainty_in(source: str) -> str:
    """A value worked out from published ones has a source like «DEDOTTO: …; incertezza 0,0001 €/Smc»."""
    found = _DERIVED.match(source)
    return found[1].strip() if found else ""


class Step(NamedTuple):
    symbol: str
    label: str  # in Italian, marked for translation
    value: Decimal
    unit: str
    article: str
    origin: Origin = "computed"
    formula: str = ""
    source: str = ""
    fact: tuple[str, int] | None = None  # the ledger table and row that the value was read from
    to_verify: bool = False

    @property
    def uncertainty(self) -> str:
        """With its unit; empty unless the value is derived."""
        return uncertainty_in(self.source)


GapKind = Literal[
    "market",  # subject: series; detail: zone and class
    "constant",  # subject: symbol; detail: the rule set's year
    "gamma",  # subject: network; detail: the year of production
    "emissions",  # as gamma
    "volume",  # subject: network; detail: category, or empty where the network has no figure at all
    "networks",  # the operator has no network to count
    "drivers",  # subject: network; detail: category, and charge if only that one lacks
    "index",  # subject: index
    "name",  # subject: the unknown name; detail: the term that uses it
    "initial",  # subject: a term read before its start, with no initial value
    "cycle",  # subject: term
    "division",  # subject: term
    "range",  # subject: a term whose result is out of range
    "formula",  # subject: a row of a rule set's own formula that has no result; detail: the kind of area
    "waiting",  # supply points with no network and category
    "unpriced",  # subject: network; detail: a category with supply points that no charge counts
    "source",  # subject: network; detail: a category with drivers of both kinds, and no choice between them
    "consumption",  # subject: a network with no consumption in a month that a running total needs
    "measure",  # subject: term; detail: the column that its quantity reads and a supply point lacks
    "quantity",  # subject: a term whose quantity cannot be worked out for a supply point
]


class Gap(NamedTuple):
    """Something to enter. A missing value is never zero and never last month's."""

    kind: GapKind
    subject: str = ""
    detail: str = ""
    month: date | None = None


class Incomplete(Exception):
    def __init__(self, *gaps: Gap) -> None:
        super().__init__(*gaps)
        self.gaps = gaps


class Notice(NamedTuple):
    """A figure that stands, but that someone should look at."""

    kind: Literal["cmem_high", "negative_environmental", "out_of_scope", "daily_unit", "ceiling_raises"]
    subject: str = ""
    month: date | None = None
