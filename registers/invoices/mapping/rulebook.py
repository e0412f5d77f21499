"""An operator's rules in memory, and which of them a line falls under."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import NamedTuple, Self

from django.db import connection
from django.db.models import Q

from registers.dated import start_of
from registers.invoices.issued.models import Invoice
from registers.invoices.issued.sellers import ALONE, Sellers
from registers.invoices.mapping import units
from registers.invoices.mapping.likeness import codes_in, family, likeness, words
from registers.invoices.mapping.models import RULES, LineRule, MonthlyProfile, PointRule, UnitRule
from registers.invoices.reading.documents import Line, Tag
from registers.ledger.models import Fact
from registers.masterdata.models import OperatorProfile

_ANY, _DESCRIPTION, _CUSTOMER = map(str, (PointRule.Field.ANY, PointRule.Field.DESCRIPTION, PointRule.Field.CUSTOMER))
_READ: tuple[type[Fact], ...] = (*RULES, OperatorProfile)
_REVISION = "SELECT " + ", ".join(
    f"(SELECT max(id) FROM {model._meta.db_table} WHERE operator_id = %(operator)s)" for model in _READ
)


class Point(NamedTuple):
    """A `PointRule`, light enough to hold for every customer of a city."""

    id: int
    code: str
    field_name: str
    label: str
    vat_percent: Decimal | None
    valid_from: date | None
    network: str
    category: str
    contract_type: str

    def precedence(self) -> tuple[object, ...]:
        return self.vat_percent is not None, bool(self.label), self.field_name != _ANY, start_of(self)

    def takes(self, tag: Tag) -> bool:
        in_field = self.field_name == tag[0] or (self.field_name == _ANY and tag[0] != _DESCRIPTION)
        return in_field and (not self.label or self.label == tag[1].upper())

    def takes_rate(self, line: Line) -> bool:
        return self.vat_percent is None or (bool(line.vat_percent) and self.vat_percent == Decimal(line.vat_percent))


@dataclass
class Rulebook:
    points: Iterable[Point]
    line_rules: Iterable[LineRule]
    unit_kwh: dict[str, Decimal]
    profile: tuple[Fraction, ...] | None
    revision: tuple[int | None, ...] = ()
    sellers: Sellers = ALONE

    def __post_init__(self) -> None:
        self._by_code: dict[str, list[Point]] = defaultdict(list)
        self._tags_in_use: set[tuple[str, str]] = set()
        for point in sorted(self.points, key=Point.precedence, reverse=True):
            self._by_code[point.code].append(point)
            self._tags_in_use.add((point.field_name, point.label))
        self._prefix_lengths = sorted(
            {len(code) - 1 for code in self._by_code if code.endswith("*")} - {0}, reverse=True
        )
        self.reads_descriptions = any(field == _DESCRIPTION for field, _label in self._tags_in_use)
        ranked = sorted(self.line_rules, key=_demands, reverse=True)
        self._line_rules = [(frozenset(rule.text.split()), rule) for rule in ranked if not rule.summary_gap]
        self.summary_gap_rule = next((rule for rule in ranked if rule.summary_gap), None)
        self._reads_articles = any(rule.article for rule in ranked)
        self._rule_for = lru_cache(maxsize=4096)(self._find_rule)

    @classmethod
    def of(cls, operator: str, known: Self | None = None) -> Self:
        """`known` is given back if no rule or profile has changed since it was loaded."""
        with connection.cursor() as cursor:
            cursor.execute(_REVISION, {"operator": operator})
            revision = cursor.fetchone()
        if known and known.revision == revision:
            return known
        profile = MonthlyProfile.objects.current(operator).first()
        return cls(
            map(Point._make, PointRule.objects.current(operator).values_list(*Point._fields).iterator()),
            LineRule.objects.current(operator),
            dict(UnitRule.objects.current(operator).values_list("unit", "kwh")),
            tuple(map(Fraction, profile.weights)) if profile else None,
            revision,
            Sellers.of(operator),
        )

    @classmethod
    def about(cls, operator: str, invoice: Invoice) -> Self:
        """Enough to tell one invoice's supply points, without loading those of a whole city."""
        document = invoice.document
        codes = {tag[2].upper() for tag in chain(document.tags, *(line.tags for line in document.lines))}
        codes.update(code for line in document.lines for code in codes_in(line.description))
        points = PointRule.objects.current(operator).filter(Q(code__in=codes) | Q(code__endswith="*"))
        rules = LineRule.objects.current(operator)
        return cls(map(Point._make, points.values_list(*Point._fields)), rules, {}, None, sellers=Sellers.of(operator))

    def kwh_in(self, unit: str) -> Decimal | None:
        return units.kwh_in(unit) or self.unit_kwh.get(units.unit_key(unit))

    def line_rule(self, line: Line) -> LineRule | None:
        articles = tuple(tag[2].upper() for tag in line.tags if tag[0] == "article") if self._reads_articles else ()
        return self._rule_for(line.description, line.unit, articles)

    def _find_rule(self, description: str, unit: str, articles: tuple[str, ...]) -> LineRule | None:
        present = set(words(description))
        for wanted, rule in self._line_rules:
            if (
                wanted <= present
                and (not rule.nothing_else or wanted.issuperset(likeness(description).split()))
                and (not rule.unit or rule.unit == units.unit_key(unit))
                and (not rule.article or rule.article in articles)
            ):
                return rule
        return None

    def named_points(self, line: Line, document_tags: Sequence[Tag]) -> Iterator[tuple[Point, Tag]]:
        """The best first: whole codes before beginnings, longer before shorter, the line's before the document's."""
        in_text = [(_DESCRIPTION, "", code) for code in codes_in(line.description)] if self.reads_descriptions else ()
        tags = [*line.tags, *in_text, *document_tags]
        for length in (None, *self._prefix_lengths):
            for tag in tags:
                code = tag[2].upper() if length is None else f"{tag[2].upper()[:length]}*"
                for point in self._by_code.get(code, ()):
                    if point.takes(tag) and point.takes_rate(line):
                        yield point, tag

    def catch_all_points(self, line: Line, document_tags: Sequence[Tag]) -> Iterator[Point]:
        for point in self._by_code.get("*", ()):
            everywhere = point.field_name in (_ANY, _DESCRIPTION) and not point.label
            if point.takes_rate(line) and (everywhere or any(map(point.takes, (*line.tags, *document_tags)))):
                yield point

    def likely_pattern(self, line: Line, document_tags: Sequence[Tag]) -> tuple[str, str, str]:
        """Field, label and code of a rule that would cover this line and its like. Only ever a suggestion."""
        tags = [(field, label.upper()[:60], code) for field, label, code in (*line.tags, *document_tags)]
        if not tags:
            return _ANY, "", "*"
        field, label, code = min(tags, key=lambda tag: (tag[:2] not in self._tags_in_use, " " in tag[2]))
        return field, label, "*" if field == _CUSTOMER else family(code)


def _demands(rule: LineRule) -> tuple[object, ...]:
    """The key ends with the rule's own text, so that a tie does not depend on the order of entry."""
    return bool(rule.article), rule.nothing_else, len(rule.text.split()) + bool(rule.unit), len(rule.text), rule.key
