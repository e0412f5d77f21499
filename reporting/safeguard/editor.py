"""The contract editor's forms, and what is wrong with each row as it stands."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.dates import MONTHS
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.ledger.columns import valid_code
from registers.pages.fields import MonthField, NumberField
from registers.pages.forms import reason_field
from tariffs.contracts.models import ContractProfile, Term
from tariffs.contracts.quantity_checks import quantity_warnings
from tariffs.formulas.editing import FormulaRow, Remark, name_remarks, rows_of, syntax_remarks
from tariffs.method.quantities import QUANTITIES, days_in_doubt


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
    quantity = forms.CharField(
        label=gettext_lazy("Quantità di ogni utenza"),
        required=False,
        widget=forms.TextInput(attrs={"list": "quantities", "spellcheck": "false"}),
    )
    year_start = forms.TypedChoiceField(
        label=gettext_lazy("Il totale annuo riparte a"),
        required=False,
        choices=[("" if month == 1 else month, name) for month, name in MONTHS.items()],
        coerce=int,
        empty_value=None,
    )
    days = forms.ChoiceField(label=gettext_lazy("Giorni"), required=False, choices=[("", "—"), *Term.Days.choices])

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["meaning"].widget.attrs["placeholder"] = _("Significato")
        self.fields["quantity"].widget.attrs["placeholder"] = _("Vuoto: la inserisci a mano")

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
        syntax += syntax_remarks(term.quantity, QUANTITIES)
        try:
            if not errors and not syntax:
                term.clean_fields(exclude=("id", "entry", "operator", "contract_type"))
                term.clean()
        except ValidationError as error:
            return self.field_remarks(error.message_dict)
        return syntax + self.field_remarks(errors)

    def note_quantity(self, term: Term, *, is_stored: bool) -> None:
        """A new charge by the day must say whether its quantity holds the days; a stored one keeps its result."""
        if days_in_doubt(term.plain()):
            question = _("Il prezzo è al giorno: scegli in «Giorni» se la quantità li contiene già.")
            meanwhile = _("Finché non lo indichi, non viene moltiplicata per i giorni del mese.")
            self.remarks.append(Remark(f"{question} {meanwhile}" if is_stored else question, blocking=not is_stored))
        self.remarks += (Remark(text, blocking=False) for text in quantity_warnings(term.plain()))

    def note_unknown_names(self, term: Term, known: set[str]) -> None:
        """They do not stop the row from being recorded: an index can be entered afterwards."""
        otherwise = _("Carattere %(position)s: il nome «%(name)s» non è una voce né un indice.")
        for remark in name_remarks(term.formula, known, otherwise):
            self.remarks.append(remark._replace(blocking=False, unknown=remark.marked))


TermForms = rows_of(TermForm)
