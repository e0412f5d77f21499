"""The rows of a live formula editor, and the remarks that it shows under each."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.refusals import Problem, Refused
from tariffs.formulas.checks import formula_problem
from tariffs.method.ambiguity import ambiguities
from tariffs.method.formula import PRICES, FormulaError, Language, names_in, parse

MAX_ROWS = 100
_AROUND = 30


class Remark(NamedTuple):
    """About a row. One about its formula quotes the text around the place."""

    text: str
    blocking: bool = True
    before: str = ""
    marked: str = ""
    after: str = ""
    unknown: str = ""  # a name that could become an index


def quoting(formula: str, position: int, length: int) -> dict[str, Any]:
    start, end = position - 1, position - 1 + length
    return {
        "before": "…" * (start > _AROUND) + formula[max(start - _AROUND, 0) : start],
        "marked": formula[start:end] or "\u00a0",
        "after": formula[end : end + _AROUND] + "…" * (len(formula) > end + _AROUND),
    }


def syntax_remarks(formula: str, language: Language = PRICES) -> list[Remark]:
    try:
        parse(formula or "0", language)
    except FormulaError as error:
        return [Remark(formula_problem(error), **quoting(formula, error.position, 1))]
    return []


def number_remarks(formula: str, stored: Collection[str]) -> list[Remark]:
    """A doubtful number stops a new formula until it is written plainly; one of `stored` only gains the warning."""
    return [
        Remark(formula_problem(found), formula not in stored, **quoting(formula, found.position, len(found.text)))
        for found in ambiguities(formula)
    ]


def name_remarks(formula: str, known: Collection[str], otherwise: str, language: Language = PRICES) -> Iterator[Remark]:
    """Each unknown name, once. `otherwise` is the sentence for one that is not a slip of upper and lower case."""
    first = {name.text: name for name, _earlier in reversed(list(names_in(parse(formula, language))))}
    for name in sorted((name for text, name in first.items() if text not in known), key=lambda name: name.position):
        twin = min((other for other in known if other.casefold() == name.text.casefold()), default="")
        slip = _("Carattere %(position)s: il nome «%(name)s» è sconosciuto. Intendevi «%(twin)s»?")
        text = (slip if twin else otherwise) % {"position": name.position, "name": name.text, "twin": twin}
        yield Remark(text, **quoting(formula, name.position, len(name.text)))


class FormulaRow(forms.Form):
    name = forms.CharField(label=gettext_lazy("Voce"))
    formula = forms.CharField(label=gettext_lazy("Formula"), widget=forms.Textarea(attrs={"rows": 1}))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in self.fields.values():
            field.widget.attrs |= {"aria-label": field.label, "autocomplete": "off"}
        self.fields["formula"].widget.attrs["spellcheck"] = "false"
        self.remarks: list[Remark] = []

    def is_left_out(self) -> bool:
        """Empty, or marked for removal."""
        return (self.is_valid() and not self.cleaned_data) or bool(self.cleaned_data.get("DELETE"))

    def field_remarks(self, errors: dict[str, Any]) -> list[Remark]:
        return [Remark(f"{self.fields[name].label}: {text}") for name, found in errors.items() for text in found]


def rows_of(row: type[FormulaRow]) -> Any:
    return forms.formset_factory(
        row, extra=0, can_delete=True, max_num=MAX_ROWS, absolute_max=MAX_ROWS, validate_max=True
    )


def typed(formset: Any, initial: list[dict[str, Any]]) -> QueryDict:
    """What the browser would send for these rows, so that stored ones are checked like typed ones."""
    initial = initial or [{}]
    data = QueryDict(mutable=True)
    data.update({"form-TOTAL_FORMS": str(len(initial)), "form-INITIAL_FORMS": "0"})
    for form in formset(initial=initial):
        data.update({field.html_name: str(field.value() or "") for field in form})
    return data


def received(formset: Any, data: QueryDict) -> Any:
    rows = formset(data)
    if not rows.management_form.is_valid() or rows.initial_form_count():
        raise Refused(_("Il modulo non è arrivato intero: ricarica la pagina e riprova."))
    if rows.management_form.cleaned_data["TOTAL_FORMS"] not in range(MAX_ROWS + 1):
        raise Refused(
            _("Qui si modificano fino a %(limit)s voci: se sono di più, importa un file.") % {"limit": MAX_ROWS}
        )
    return rows


def are_sound(rows: Any) -> bool:
    return not any(remark.blocking for row in rows for remark in row.remarks)


def place_problems(rows: Any, problems: list[Problem]) -> list[Problem]:
    """Puts each problem on its row, and gives back those that have none."""
    by_prefix = {str(row.prefix): row for row in rows}
    others = []
    for problem in problems:
        if problem.place in by_prefix and problem.code != "reason":
            by_prefix[problem.place].remarks.append(Remark(problem.message))
        else:
            others.append(problem)
    return others
