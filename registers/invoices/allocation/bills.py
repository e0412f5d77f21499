"""An invoice as the operator's rules read it: each line's kind, supply point and kWh, before any other document."""

import re
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from django.utils.functional import cached_property

from registers.invoices.allocation import periods
from registers.invoices.allocation.headings import under_headings
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.models import Kind, LineRule
from registers.invoices.mapping.rulebook import Point, Rulebook
from registers.invoices.reading import numbers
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
        document, sign = invoice.document, invoice.sign
        self.invoice, self.document, self.sign, self.rulebook = invoice, document, sign, rulebook
        self.kin = numbers.kin(invoice.number, invoice.year)
        self.own_period = periods.of_lines(document.lines)
        self.tags = document.tags and _of_every_line(document.tags)
        self.amounts = [sign * cents(line.amount) for line in document.lines]
        self.lines = document.lines if all(self.amounts) else under_headings(document.lines, rulebook)
        self.rules = list(map(rulebook.line_rule, self.lines))
        self.energy = [position for position, rule in enumerate(self.rules) if rule and rule.kind == ENERGY]
        self._places: dict[object, list[Place]] = {}

    def places(self, line: Line, rule: LineRule | None) -> list[Place]:
        """The best first: which one holds depends on the month."""
        key = (line.vat_percent, self.rulebook.reads_descriptions and line.description, *map(tuple, line.tags))
        if (named := self._places.get(key)) is None:
            named = self._places[key] = _within_reach(self._named_places(line))
        if named and not named[-1].point.valid_from:
            return named
        energy = rule is None or rule.kind == ENERGY
        if (key, energy) not in self._places:
            self._places[key, energy] = named + _within_reach(self._other_places(line, energy))
        return self._places[key, energy]

    def code(self, position: int) -> str:
        places = self.places(self.lines[position], self.rules[position])
        return places[0].code if places else ""

    @cached_property
    def codes(self) -> frozenset[str]:
        """Of the supply points that it names."""
        found = set()
        for position in self.energy or range(len(self.lines)):
            if (places := self.places(self.lines[position], None)) and places[0].code and not places[0].by_customer:
                found.add(places[0].code)
        return frozenset(found)

    @cached_property
    def twin_key(self) -> str:
        """Shared by a billing table's row and its e-invoice, even where their numbers have nothing in common."""
        row = self.invoice
        return f"{row.issued_on.isoformat()}|{self.sign * row.amount_eur:.2f}|{min(self.codes)}" if self.codes else ""

    def _named_places(self, line: Line) -> Iterator[Place]:
        for point, tag in self.rulebook.named_points(line, self.tags):
            yield Place(point, *_code([*line.tags, *self.tags], tag))

    def _other_places(self, line: Line, energy: bool) -> Iterator[Place]:
        """A charge with no code of its own follows the document's energy, where that all goes to one place."""
        if not energy and self._sole_place:
            places, carried_by = self._sole_place
            if not any((tag[0], tag[1]) in carried_by for tag in line.tags):
                yield from places
        for point in self.rulebook.catch_all_points(line, self.tags):
            yield Place(point, *_code([*line.tags, *self.tags], None))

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


def _of_every_line(tags: Sequence[Tag]) -> Sequence[Tag]:
    """Several contracts on the whole document do not say which is a line's."""
    several = sum(tag[0] == "contract" for tag in tags) > 1
    return [tag for tag in tags if not (several and tag[0] == "contract")]


def _within_reach(places: Iterator[Place]) -> list[Place]:
    """Up to the first that holds in every month: none after it is ever reached."""
    found = []
    for place in places:
        found.append(place)
        if not place.point.valid_from:
            break
    return found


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
