"""The contract editor's forms, and what is wrong with each row as it stands."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.ledger.columns import valid_code
from registers.pages.fields import MonthField, NumberField
from registers.pages.forms import reason_field
from tariffs.contracts.models import ContractProfile, Term
from tariffs.formulas.editing import FormulaRow, Remark, name_remarks, rows_of, syntax_remarks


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


class TermForm(FormulaRow):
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
        self.fields["meaning"].widget.attrs["placeholder"] = _("Significato")

    def term(self, vat: str, contract_type: str) -> Term | None:
        """`None` for an empty or removed row, and for one that is wrong: then `remarks` says why."""
        if self.is_left_out():
            return None
        given = {name: value for name, value in self.cleaned_data.items() if name in Term.columns()}
        term = Term(operator_id=vat, contract_type=contract_type, **given)
        term.place = str(self.prefix)
        self.remarks = self._faults(term)
        return None if self.remarks else term

    def _faults(self, term: Term) -> list[Remark]:
        errors, syntax = dict(self.errors), syntax_remarks(term.formula)
        try:
            if not errors and not syntax:
                term.clean_fields(exclude=("id", "entry", "operator", "contract_type"))
                term.clean()
        except ValidationError as error:
            return self.field_remarks(error.message_dict)
        return syntax + self.field_remarks(errors)

    def note_unknown_names(self, term: Term, known: set[str]) -> None:
        """They do not stop the row from being recorded: an index can be entered afterwards."""
        otherwise = _("Carattere %(position)s: il nome «%(name)s» non è una voce né un indice.")
        for remark in name_remarks(term.formula, known, otherwise):
            self.remarks.append(remark._replace(blocking=False, unknown=remark.marked))


TermForms = rows_of(TermForm)
