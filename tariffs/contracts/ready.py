"""What a ready template is, and the facts that it gives once its questions are answered."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from registers.ledger import chain
from registers.ledger.models import Fact
from registers.months import add_months
from registers.points.figures import written
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused
from registers.tuples import unpacks_to
from tariffs.contracts.models import ChargedPrice, ContractProfile, IndexValue, Term

Answers = Mapping[str, Any]


@unpacks_to(7)
class Line(NamedTuple):
    """A term. `{name}` in its formula, and `valid_from` and `initial_value`, name an answer or a column's value."""

    name: str
    formula: str
    meaning: str
    unit: str = ""
    frequency: str = "mensile"
    valid_from: str = ""  # left unanswered, the line is left out
    initial_value: str = ""
    quantity: str = ""
    year_start: int | None = None
    days: str = ""


@unpacks_to(5)
class Question(NamedTuple):
    """Something that the sheet does not give."""

    name: str
    label: str
    help: str = ""
    is_month: bool = False
    required: bool = True
    choices: Mapping[Any, Any] = {}  # each answer with its label
    initial: Any = None
    ordinal: int = 0  # the `%(count)s` of its label

    @property
    def asked(self) -> str:
        return _(self.label) % {"count": self.ordinal} if self.ordinal else _(self.label)


class Index(NamedTuple):
    name: str
    meaning: str
    unit: str = ""
    raw_gas: bool = False


class Column(NamedTuple):
    label: str
    values: Mapping[str, str]
    printed: Mapping[str, str] = {}  # the prices that the sheet prints, by term


class PrintedQuarter(NamedTuple):
    """The sheet prints one gas tariff, without saying how much of it is the quotation that Art. 7.2 caps."""

    first_month: date
    gas_tariff: Decimal
    quotation: Index
    remainder: Index


@dataclass(frozen=True)
class Template:
    code: str
    title: str
    contract_type: str  # the name proposed; each column adds its code
    description: str
    lines: Sequence[Line] = ()
    indices: Sequence[Index] = ()
    questions: Sequence[Question] = ()
    columns: Mapping[str, Column] = field(default_factory=dict)
    printed: PrintedQuarter | None = None
    # Writes the lines from the answers. They may join a type that exists, so that shapes can be combined.
    shape: Callable[[Answers], Iterable[Line]] | None = None

    @property
    def is_shape(self) -> bool:
        return self.shape is not None


def in_formula(value: Decimal | str) -> str:
    """With a comma, so that 1,200 is not doubted as thousands."""
    return written(value).replace(".", ",") if isinstance(value, Decimal) else value


def template_facts(
    template: Template,
    vat: str,
    name: str,
    columns: Sequence[str] = (),
    answers: Answers | None = None,
    printed_quotation: Decimal | None = None,
) -> list[Fact]:
    """One contract type a column. With `printed_quotation`, also the sheet's own quarter: gas tariff and prices."""
    answers = answers or {}
    lacking = [question for question in template.questions if question.required and answers.get(question.name) is None]
    if lacking:
        raise Refused(Problem(_("Il listino non dà questo dato: inseriscilo."), q.asked, q.name) for q in lacking)
    if template.columns and not (columns and set(columns) <= template.columns.keys()):
        raise Refused([Problem(_("Scegli almeno una colonna del listino."), field="columns")])
    if template.shape:
        template = _shaped(template, list(template.shape(answers)))
    facts: list[Fact] = []
    for code, column in ({code: template.columns[code] for code in columns} or {"": Column("", {})}).items():
        own = {"operator_id": vat, "contract_type": f"{name} {code}".strip()}
        facts += _terms(template, own, {**answers, **column.values})
        meanings = {index.name: _(index.meaning) for index in template.indices}
        meanings |= {line.name: _(line.meaning) for line in template.lines}
        description = f"{_(template.description)} {column.label and column.label + '.'}".strip()
        facts.append(ContractProfile(**own, description=description, meanings=meanings))
        if template.printed and printed_quotation is not None:
            months = [add_months(template.printed.first_month, count) for count in range(3)]
            for term, price in column.printed.items():
                facts += (ChargedPrice(**own, name=term, month=month, price=Decimal(price)) for month in months)
    if template.printed and printed_quotation is not None:
        facts += _gas_tariff(template.printed, vat, printed_quotation)
    return facts


def _shaped(template: Template, lines: list[Line]) -> Template:
    """Described by the charges that it has, not by all that its shape allows."""
    if not lines:
        raise Refused(_("Indica almeno un prezzo."))
    charges = "; ".join(line.meaning[0].lower() + line.meaning[1:] for line in lines if line.unit)
    return replace(template, lines=lines, description=_("Si paga: %(charges)s.") % {"charges": charges})


def _terms(template: Template, own: dict[str, str], values: dict[str, Any]) -> Iterator[Term]:
    texts = {name: in_formula(value) for name, value in values.items()}
    for line in template.lines:
        if not line.valid_from or values.get(line.valid_from):
            yield Term(
                **own,
                name=line.name,
                formula=line.formula.format_map(texts),
                unit=line.unit,
                frequency=line.frequency,
                valid_from=values.get(line.valid_from),
                initial_value=values.get(line.initial_value),
                quantity=line.quantity,
                year_start=line.year_start,
                days=line.days,
            )


def _gas_tariff(printed: PrintedQuarter, vat: str, quotation: Decimal) -> Iterator[IndexValue]:
    if not 0 <= quotation <= printed.gas_tariff:
        message = _("La quotazione è una parte della tariffa del metano: non può superarla né essere negativa.")
        raise Refused([Problem(message, field="printed_quotation")])
    for index, value in ((printed.quotation, quotation), (printed.remainder, printed.gas_tariff - quotation)):
        kind = {"unit": index.unit, "raw_gas": index.raw_gas}
        yield IndexValue(operator_id=vat, name=index.name, month=printed.first_month, value=value, **kind)


@transaction.atomic
def apply_template(template: Template, vat: str, facts: list[Fact], *, author: str) -> Outcome:
    """Records `template_facts`. It only adds: nothing that the register already holds is replaced."""
    chain.lock(vat)
    for fact in facts:
        fact.seen = 0
    problems = list(_clashes(template, vat, [fact for fact in facts if isinstance(fact, Term)]))
    kinds = set(IndexValue.objects.current(vat).values_list("name", "unit", "raw_gas").distinct())
    for index in template.indices:
        if any(kind[0] == index.name and kind[1:] != (index.unit, index.raw_gas) for kind in kinds):
            message = _("Il modello legge l’indice %(name)s, che nel registro ha un’altra unità o natura (art. 7.2).")
            problems.append(Problem(message % {"name": index.name}))
    if problems:
        raise Refused(problems)
    if template.shape:
        facts = [_joined(fact) if isinstance(fact, ContractProfile) else fact for fact in facts]
    return record(facts, author=author, reason=_("Dal modello «%(title)s»") % {"title": _(template.title)})


def _clashes(template: Template, vat: str, terms: list[Term]) -> Iterator[Problem]:
    stored = Term.objects.current(vat).filter(contract_type__in={term.contract_type for term in terms})
    message = _("Esiste già la tipologia «%(name)s»: scegli un altro nome.")
    if template.shape:
        stored = stored.filter(name__in={term.name for term in terms})
        message = _("La tipologia «%(name)s» ha già queste voci: correggile da lì, o scegli un altro nome.")
    for name in sorted(set(stored.values_list("contract_type", flat=True))):
        yield Problem(message % {"name": name}, field="contract_type")


def _joined(profile: ContractProfile) -> ContractProfile:
    """With what the register already says of that type."""
    stored = ContractProfile.objects.current(profile.operator_id).filter(contract_type=profile.contract_type).first()
    if stored is None:
        return profile
    description = f"{stored.description}\n{profile.description}".strip()
    return stored.revised(description=description, meanings={**profile.meanings, **stored.meanings})
