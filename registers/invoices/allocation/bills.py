"""An invoice as the operator's rules read it: each line's kind, supply point and kWh, before any other document."""

import re
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

from registers.invoices.allocation import periods
from registers.invoices.allocation.headings import under_headings
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.models import Kind, LineRule
from registers.invoices.mapping.rulebook import Point, Rulebook
from registers.invoices.reading.documents import Line, Tag, cents

ENERGY = Kind.ENERGY.value
WH, WIDE = Decimal("0.001"), Context(prec=60, rounding=ROUND_HALF_UP)

_POINT_LABEL = re.compile("UTENZ|POD|PDR|PDC|PDF|PUNTO|FORNIT|IMPIANT|PRESA|MATRIC")
_CLASS_LABEL = re.compile("TARIF|CATEG|RETE|^USO|TIPO|CLASSE|LISTINO")
_MOST_CODE_CHARACTERS = 100


class Place(NamedTuple):
    """Where a line goes, and the supply point that it is about."""

    point: Point
    code: str  # in capitals; empty if the invoice gives none
    by_customer: bool  # the code is the customer's, who may have several supply points


class Bill:
    def __init__(self, invoice: Invoice, rulebook: Rulebook) -> None:
        self.invoice, self.document, self.sign, self.rulebook = invoice, invoice.document, invoice.sign, rulebook
        self.own_period = periods.of_lines(self.document.lines)
        # Several contracts on the whole document do not say which is a line's.
        several = sum(tag[0] == "contract" for tag in self.document.tags) > 1
        self.tags = [tag for tag in self.document.tags if not (several and tag[0] == "contract")]
        self.amounts = [self.sign * cents(line.amount) for line in self.document.lines]
        self.lines = self.document.lines if all(self.amounts) else under_headings(self.document.lines, rulebook)
        self.rules = [rulebook.line_rule(line) for line in self.lines]
        self.energy = [position for position, rule in enumerate(self.rules) if rule and rule.kind == ENERGY]
        self._places: dict[object, list[Place]] = {}

    def places(self, line: Line, rule: LineRule | None) -> list[Place]:
        """The best first: which one holds depends on the month."""
        energy = rule is None or rule.kind == ENERGY
        key = (energy, line.vat_percent, self.rulebook.reads_descriptions and line.description, *chain(*line.tags))
        if key not in self._places:
            self._places[key] = found = []
            for place in self._find_places(line, energy):
                found.append(place)
                if not place.point.valid_from:  # it holds in every month, so none after it is ever reached
                    break
        return self._places[key]

    def code(self, position: int) -> str:
        places = self.places(self.lines[position], self.rules[position])
        return places[0].code if places else ""

    @cached_property
    def codes(self) -> frozenset[str]:
        """Of the supply points that it names."""
        lines = [self.lines[position] for position in self.energy] or self.lines
        found = (place for line in lines for place in self.places(line, None)[:1])
        return frozenset(place.code for place in found if place.code and not place.by_customer)

    @property
    def twin_key(self) -> str:
        """Shared by a billing table's row and its e-invoice, even where their numbers have nothing in common."""
        row = self.invoice
        return f"{row.issued_on}|{row.signed_amount_eur:.2f}|{min(self.codes)}" if self.codes else ""

    def _find_places(self, line: Line, energy: bool) -> Iterator[Place]:
        """A charge with no code of its own follows the document's energy, where that all goes to one place."""
        tags = [*line.tags, *self.tags]
        for point, tag in self.rulebook.named_points(line, self.tags):
            yield Place(point, *_code(tags, tag))
        if not energy and self._sole_place:
            places, carried_by = self._sole_place
            if not any((tag[0], tag[1]) in carried_by for tag in line.tags):
                yield from places
        for point in self.rulebook.catch_all_points(line, self.tags):
            yield Place(point, *_code(tags, None))

    @cached_property
    def _sole_place(self) -> tuple[list[Place], set[tuple[str, str]]] | None:
        lines = {tuple(chain([line.vat_percent, line.description], *line.tags)): line for line in self._energy_lines()}
        found = [(line, list(self.rulebook.named_points(line, self.tags))) for line in lines.values()]
        goes = {tuple((p.valid_from, p.network, p.category, p.contract_type) for p, _ in named) for _, named in found}
        if len(goes) != 1:
            return None
        line, named = found[0]
        codes = {self.code(position) for position in self.energy}
        places = [
            Place(point, *(_code([*line.tags, *self.tags], tag) if len(codes) == 1 else ("", False)))
            for point, tag in named
        ]
        return places, {(tag[0], tag[1]) for _line, named in found for _point, tag in named}

    def _energy_lines(self) -> Iterator[Line]:
        return (self.lines[position] for position in self.energy)

    def quantity(self, line: Line, energy: bool) -> tuple[Decimal, str]:
        """With the amount's sign, and in kWh if it is energy."""
        quantity, amount = Decimal(line.quantity), Decimal(line.amount)
        negative = amount < 0 if amount else quantity * (Decimal(line.price or 0) or 1) < 0
        quantity = abs(quantity) * (-self.sign if negative else self.sign)
        kwh = self.rulebook.kwh_in(line.unit)
        if not kwh:
            return (Decimal(0), "kWh") if energy else (quantity, "")
        return (quantity if kwh == 1 else (quantity * kwh).quantize(WH, context=WIDE)), "kWh"


def _code(tags: Sequence[Tag], matched: Tag | None) -> tuple[str, bool]:
    """The code that the rule matched, unless it names a tariff or an article and so is shared by many customers."""
    if matched is None or _names_a_class(matched[0], matched[1]):
        ranked = (
            *(tag for tag in tags if _POINT_LABEL.search(tag[1].upper()) and not _names_a_class(tag[0], tag[1])),
            *(tag for field in ("contract", "customer") for tag in tags if tag[0] == field),
        )
        matched = next(iter(ranked), None)
    return (matched[2].upper()[:_MOST_CODE_CHARACTERS], matched[0] == "customer") if matched else ("", False)


@lru_cache(maxsize=1024)
def _names_a_class(field: str, label: str) -> bool:
    return bool(_CLASS_LABEL.search(label.upper())) or (field == "article" and not _POINT_LABEL.search(label.upper()))
