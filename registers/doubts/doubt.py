"""A doubt, and the sentences that most checks share."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Model
from django.utils.formats import number_format
from django.utils.translation import gettext, gettext_noop, ngettext

from registers.doubts import ranges
from registers.ledger.models import Fact
from registers.refusals import Problem, Refused

Row = tuple[type[Model], tuple[Any, ...]]  # a kind of fact, and a key

MOST_OF_A_KIND = 5
CHECK_THE_UNIT = gettext_noop("Controlla l’unità e la virgola.")


@dataclass(frozen=True)
class Doubt:
    """Worked out from the register as it stands and never stored, so it goes away with the figure that raised it."""

    code: str
    model: type[Model]  # a kind of fact, or of derived row
    key: tuple[Any, ...]  # of the row to correct, or whatever else names the subject
    figures: tuple[Any, ...]  # a confirmation holds for as long as these stay the same
    sentences: tuple[str, ...]  # untranslated: what is odd, then the likely cause
    values: Mapping[str, Any] = field(default_factory=dict, compare=False)
    also: Sequence[Row] = field(default=(), compare=False)  # other rows whose writing raises it
    url: str = field(default="", compare=False)  # where to look, if that is not the row's own page
    row: int | None = field(default=None, compare=False)  # the revision to correct, where a form edits it
    private: bool = False  # the text names a customer: it stays out of the ledger. `key` and `figures` never may
    named: tuple[Any, ...] = field(default=(), compare=False)  # to show in place of a key that could be misread

    @property
    def mark(self) -> str:
        """What a confirmation names."""
        parts = (self.code, self.table, *self.key, *self.figures)
        plain = (f"{part.normalize():f}" if isinstance(part, Decimal) else str(part) for part in parts)
        return hashlib.sha256("\t".join(plain).encode()).hexdigest()[:32]

    @property
    def table(self) -> str:
        return self.model._meta.label_lower

    @property
    def is_shared(self) -> bool:
        return issubclass(self.model, Fact) and self.model.CHAIN == "shared"

    @property
    def subject(self) -> str:
        kind = str(self.model._meta.verbose_name)
        parts = _named(self.model, self.named or self.key)
        return " · ".join([kind[:1].upper() + kind[1:] if kind[0].isascii() else kind, *parts])

    @property
    def text(self) -> str:
        shown = {name: _shown(value) for name, value in self.values.items()}
        return " ".join(gettext(sentence) % shown for sentence in self.sentences).replace(" .", ".").replace(" )", ")")

    def __str__(self) -> str:
        return f"{self.subject}: {self.text}"


class Question(NamedTuple):
    """A doubt, and the row being written that raised it."""

    doubt: Doubt
    fact: Fact

    def problem(self) -> Problem:
        other = (self.doubt.model, self.doubt.key) != (type(self.fact), self.fact.key)
        return self.fact.problem(str(self.doubt) if other else self.doubt.text, code="doubt")


class Doubted(Refused):
    """Nothing was stored, and would be on the user's word."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__(summary(questions))
        self.questions = questions


def summary(questions: Sequence[Question]) -> list[Problem]:
    """A column in the wrong unit raises the same doubt in every row: the first few of each kind say it all."""
    kinds: dict[tuple[Any, ...], list[Question]] = defaultdict(list)
    counts: Counter[tuple[Any, ...]] = Counter()
    for question in questions:
        counts[kind := (question.doubt.model, question.doubt.sentences)] += 1
        if counts[kind] <= MOST_OF_A_KIND:
            kinds[kind].append(question)
    problems: list[Problem] = []
    for kind, first in kinds.items():
        problems += (question.problem() for question in first)
        if more := counts[kind] - len(first):
            text = ngettext(
                "Lo stesso dubbio vale per %(count)s altra riga.",
                "Lo stesso dubbio vale per altre %(count)s righe.",
                more,
            )
            problems.append(Problem(text % {"count": _shown(Decimal(more))}, code="doubt"))
    return problems


def _named(model: type[Model], key: tuple[Any, ...]) -> list[str]:
    """A code that has a label, such as the kind of a declared price, is given in words."""
    columns = map(model.field, model.KEY) if issubclass(model, Fact) else ()
    labels = {code: label for column in columns for code, label in column.flatchoices}
    parts = (labels.get(part, part) for part in key if part not in (None, ""))
    return [_shown(part) if isinstance(part, date) else str(part) for part in parts]


def _shown(value: Any) -> str:
    if isinstance(value, date):
        return f"{value:%m/%Y}"
    if isinstance(value, Decimal):
        short = round(value, 2) if abs(value) >= 10_000 else Decimal(f"{value:.6g}")
        whole, _point, places = f"{short.normalize():f}".partition(".")
        # Three decimals alone would read as thousands.
        return number_format(
            f"{whole}.{places}0" if len(places) == 3 and int(whole) else short.normalize(), force_grouping=True
        )
    return str(value)


def out_of_range(
    fact: Fact, column: str, plausible: ranges.Range | None, value: Decimal | None = None, cause: str = ""
) -> Iterator[Doubt]:
    """The doubt, if there is one, about a column or about a `value` worked out from it."""
    value = getattr(fact, column) if value is None else value
    if value is None or plausible is None or value in plausible:
        return
    if units := ranges.likely_units(value, plausible):
        cause = cause or gettext_noop("Controlla l’unità: sembra un valore in %(units)s.")
    odd = gettext_noop("%(value)s %(unit)s è fuori dall’intervallo consueto (da %(least)s a %(most)s %(unit)s).")
    values = {"value": value, **plausible._asdict(), "units": " / ".join(units[:1])}
    yield Doubt(
        column, type(fact), fact.key, (value, plausible.unit), (odd, cause or CHECK_THE_UNIT), values, row=fact.pk
    )


def far_from_usual(
    model: type[Fact], key: tuple[Any, ...], column: str, value: Decimal, usual: Decimal, cause: str = CHECK_THE_UNIT
) -> Doubt:
    odd = gettext_noop("%(value)s è molto lontano dal solito (%(usual)s).")
    return Doubt(f"{column}_far", model, key, (value,), (odd, cause), {"value": value, "usual": usual})
