"""A formula as the editor holds it, with what is wrong with each row."""

from collections.abc import Collection, Iterable

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.pages.forms import reason_field
from tariffs.formulas import editing
from tariffs.method import rules
from tariffs.method.own_formula import plan_of
from tariffs.rules.formula_rows import faults


class RowForm(editing.FormulaRow):
    unit = forms.CharField(label=gettext_lazy("Unità"), required=False)
    article = forms.CharField(label=gettext_lazy("Art."), required=False)
    source = forms.CharField(label=gettext_lazy("Fonte"), required=False)


RowForms = editing.rows_of(RowForm)


class SavingForm(forms.Form):
    reason = reason_field()
    seen = forms.IntegerField(widget=forms.HiddenInput)


def as_typed(rows: Iterable[rules.FormulaRow]) -> QueryDict:
    return editing.typed(RowForms, [row._asdict() for row in rows])


class RuleDraft:
    def __init__(self, data: QueryDict, stored: Collection[str]) -> None:
        """`stored` are the formulas that are already recorded."""
        self.forms = editing.received(RowForms, data)
        self.remarks: list[editing.Remark] = []  # about the formula as a whole
        kept = [form for form in self.forms if not form.is_left_out()]
        self.rows = tuple(
            rules.FormulaRow(*(form.cleaned_data.get(name, "") for name in rules.FormulaRow._fields)) for form in kept
        )
        for form in kept:
            form.remarks += form.field_remarks(form.errors)
        for place, remark in faults(self.rows):
            if place is None or not kept[place].errors:
                (self.remarks if place is None else kept[place].remarks).append(remark)
        self.can_be_priced = self.is_sound
        used = {row.name for row, _compiled in plan_of(self.rows).rows} if self.can_be_priced else None
        for form, row in zip(kept, self.rows, strict=True):
            form.remarks += editing.number_remarks(row.formula, stored)
            if used and row.name not in used:
                form.remarks.append(editing.Remark(_("CE non usa questa voce: è voluto?"), blocking=False))

    @property
    def is_sound(self) -> bool:
        return not self.remarks and editing.are_sound(self.forms)
