"""What a ready template is, and the facts that it gives once its questions are answered."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from registers.ledger import chain
from registers.ledger.models import Fact
from registers.months import add_months
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused
from tariffs.contracts.models import ChargedPrice, ContractProfile, IndexValue, Term


class Line(NamedTuple):
    """A term. `{name}` in its formula, and `valid_from` and `initial_value`, name an answer or a column's value."""

    name: str
    formula: str
    meaning: str
    unit: str = ""
    frequency: str = "mensile"
    valid_from: str = ""  # left unanswered, the line is left out
    initial_value: str = ""


class Question(NamedTuple):
    """Something that the sheet does not give."""

    name: str
    label: str
    help: str = ""
    is_month: bool = False
    required: bool = True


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
    lines: Sequence[Line]
    indices: Sequence[Index] = ()
    questions: Sequence[Question] = ()
    columns: Mapping[str, Column] = field(default_factory=dict)
    printed: PrintedQuarter | None = None


def template_facts(
    template: Template,
    vat: str,
    name: str,
    columns: Sequence[str] = (),
    answers: Mapping[str, Decimal | date | None] | None = None,
    printed_quotation: Decimal | None = None,
) -> list[Fact]:
    """One contract type a column. With `printed_quotation`, also the sheet's own quarter: gas tariff and prices."""
    answers = answers or {}
    lacking = [question for question in template.questions if question.required and answers.get(question.name) is None]
    if lacking:
        raise Refused(Problem(_("Il listino non dà questo dato: inseriscilo."), _(q.label), q.name) for q in lacking)
    if template.columns and not (columns and set(columns) <= template.columns.keys()):
        raise Refused([Problem(_("Scegli almeno una colonna del listino."), field="columns")])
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


def _terms(template: Template, own: dict[str, str], values: dict[str, Any]) -> Iterator[Term]:
    texts = {name: f"{value:f}" if isinstance(value, Decimal) else value for name, value in values.items()}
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
    names = {fact.contract_type for fact in facts if isinstance(fact, Term)}
    taken = set(Term.objects.current(vat).filter(contract_type__in=names).values_list("contract_type", flat=True))
    message = _("Esiste già la tipologia «%(name)s»: scegli un altro nome.")
    problems = [Problem(message % {"name": name}, field="contract_type") for name in sorted(taken)]
    kinds = set(IndexValue.objects.current(vat).values_list("name", "unit", "raw_gas").distinct())
    for index in template.indices:
        if any(kind[0] == index.name and kind[1:] != (index.unit, index.raw_gas) for kind in kinds):
            message = _("Il modello legge l’indice %(name)s, che nel registro ha un’altra unità o natura (art. 7.2).")
            problems.append(Problem(message % {"name": index.name}))
    for fact in facts:
        fact.seen = 0
    if problems:
        raise Refused(problems)
    return record(facts, author=author, reason=_("Dal modello «%(title)s»") % {"title": _(template.title)})
