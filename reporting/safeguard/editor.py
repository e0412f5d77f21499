"""The contract editor's forms, and what is wrong with each row as it stands."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.ledger.columns import valid_code
from registers.pages.fields import MonthField, NumberField
from registers.pages.forms import reason_field
from tariffs.contracts.models import ContractProfile, Term, formula_problem
from tariffs.method.formula import FormulaError, names_in, parse

MAX_ROWS = 100
_AROUND = 30


class ProfileForm(forms.Form):
    contract_type = forms.CharField(label=gettext_lazy("Nome della tipologia"), max_length=60, validators=[valid_code])
    description = forms.CharField(
        label=gettext_lazy("Come si definisce e si aggiorna il prezzo"),
        help_text=gettext_lazy("Apre la relazione dell’art. 10.2."),
        required=False,
        widget=forms.Textarea(attrs={"rows": 2}),
    )
    tolerance_percent = NumberField(
        label=gettext_lazy("Tolleranza (%)"),
        help_text=gettext_lazy("Oltre questo scarto un prezzo praticato è segnalato."),
        initial=ContractProfile.DEFAULT_TOLERANCE_PERCENT,
    )
    reason = reason_field()
    seen = forms.IntegerField(widget=forms.HiddenInput, initial=0)


class Remark(NamedTuple):
    """About a row. One about its formula quotes the text around the place."""

    text: str
    blocking: bool = True
    before: str = ""
    marked: str = ""
    after: str = ""
    unknown: str = ""  # a name that could become an index


def _quoting(formula: str, position: int, length: int) -> dict[str, Any]:
    start, end = position - 1, position - 1 + length
    return {
        "before": "…" * (start > _AROUND) + formula[max(start - _AROUND, 0) : start],
        "marked": formula[start:end] or "\u00a0",
        "after": formula[end : end + _AROUND] + "…" * (len(formula) > end + _AROUND),
    }


class TermForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Voce"))
    formula = forms.CharField(label=gettext_lazy("Formula"), widget=forms.Textarea(attrs={"rows": 1}))
    unit = forms.CharField(
        label=gettext_lazy("Unità"), required=False, widget=forms.TextInput(attrs={"list": "charge-units"})
    )
    frequency = forms.ChoiceField(
        label=gettext_lazy("Aggiornamento"), choices=Term.Frequency.choices, initial=Term.Frequency.MONTHLY
    )
    valid_from = MonthField(label=gettext_lazy("Dal"), required=False)
    initial_value = NumberField(label=gettext_lazy("Valore iniziale"), required=False)
    meaning = forms.CharField(label=gettext_lazy("Significato"), required=False, max_length=300)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in self.fields.values():
            field.widget.attrs |= {"aria-label": field.label, "autocomplete": "off"}
        self.fields["meaning"].widget.attrs["placeholder"] = _("Significato")
        self.fields["formula"].widget.attrs["spellcheck"] = "false"
        self.remarks: list[Remark] = []

    def term(self, vat: str, contract_type: str) -> Term | None:
        """`None` for an empty or removed row, and for one that is wrong: then `remarks` says why."""
        if self.is_valid() and not self.cleaned_data:
            return None
        if self.cleaned_data.get("DELETE"):
            return None
        given = {name: value for name, value in self.cleaned_data.items() if name in Term.columns()}
        term = Term(operator_id=vat, contract_type=contract_type, **given)
        term.place = str(self.prefix)
        self.remarks = list(self._faults(term))
        return None if self.remarks else term

    def _faults(self, term: Term) -> Iterator[Remark]:
        errors = {name: list(found) for name, found in self.errors.items()}
        try:
            parse(term.formula or "0")
            if not errors:
                term.clean_fields(exclude=("id", "entry", "operator", "contract_type"))
                term.clean()
        except FormulaError as error:
            yield Remark(formula_problem(error), **_quoting(term.formula, error.position, 1))
        except ValidationError as error:
            errors = dict(error.message_dict)  # type: ignore[arg-type]
        yield from (Remark(f"{self.fields[name].label}: {text}") for name, found in errors.items() for text in found)

    def note_unknown_names(self, term: Term, known: set[str]) -> None:
        """They do not stop the row from being recorded: an index can be entered afterwards."""
        unknown = {name.text: name for name, _earlier in reversed(list(names_in(parse(term.formula))))}
        for name in sorted((unknown[text] for text in unknown.keys() - known), key=lambda name: name.position):
            twin = min((other for other in known if other.casefold() == name.text.casefold()), default="")
            message = (
                _("Carattere %(position)s: il nome «%(name)s» è sconosciuto. Intendevi «%(twin)s»?")
                if twin
                else _("Carattere %(position)s: il nome «%(name)s» non è una voce né un indice.")
            )
            text = message % {"position": name.position, "name": name.text, "twin": twin}
            quote = _quoting(term.formula, name.position, len(name.text))
            self.remarks.append(Remark(text, blocking=False, unknown=name.text, **quote))


TermForms = forms.formset_factory(
    TermForm, extra=0, can_delete=True, max_num=MAX_ROWS, absolute_max=MAX_ROWS, validate_max=True
)
