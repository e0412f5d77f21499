"""How forms are drawn, and the form that proposes one fact."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from registers.ledger import columns
from registers.ledger.models import Fact
from registers.masterdata.models import Category, Network, versions_by_code
from registers.pages import fields
from registers.recording import MAX_REASON_CHARACTERS
from registers.refusals import Problem


class StyledField(forms.BoundField):
    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> dict[str, Any]:
        widget, attrs = widget or self.field.widget, super().build_widget_attrs(attrs, widget)
        if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
            style = "form-check-input" if isinstance(widget, forms.CheckboxInput) else "choices"
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        names = [style, widget.attrs.get("class"), attrs.get("class"), "is-invalid" if self.errors else ""]
        return {**attrs, "class": " ".join(map(str, filter(None, names)))}


class Renderer(TemplatesSetting):
    """`{{ form }}` and `{{ form.field.as_field_group }}` come out styled, with help and errors."""

    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
    bound_field_class = StyledField


def form_field(column: Any, **options: Any) -> forms.Field | None:
    if isinstance(column, columns.ExactField):
        options["form_class"] = fields.NumberField
    elif isinstance(column, columns.MonthField):
        options["form_class"] = fields.MonthField
    elif type(column) is models.DateField:
        options["form_class"] = fields.DayField
    return column.formfield(**options)


def reason_field() -> forms.CharField:
    return forms.CharField(
        label=_("Motivo"),
        required=False,
        max_length=MAX_REASON_CHARACTERS,
        help_text=_("Necessario se cambi un valore già registrato. Resta nello storico."),
    )


def code_choices(model: type[Network] | type[Category], operator: str | None) -> list[tuple[str, str]]:
    return [(code, f"{code} · {versions[-1].name}") for code, versions in versions_by_code(model, operator).items()]


def show_problems(form: forms.BaseForm, problems: Iterable[Problem]) -> None:
    for problem in problems:
        visible = problem.field in form.fields and not form[problem.field].is_hidden
        form.add_error(problem.field if visible else None, problem.message)


class FactForm(forms.ModelForm):
    """Proposes a new fact, or the next revision of `stored`, whose key then stays fixed.

    A subclass's `Meta` extends this one. Its `network` and `category` become lists of the operator's own.
    """

    reason = reason_field()
    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta:
        formfield_callback = form_field

    def __init__(self, *args: Any, operator: str | None, stored: Fact | None = None, **options: Any) -> None:
        self.operator, self.stored = operator, stored
        initial = {
            **options.pop("initial", {}),
            **(stored.values() if stored else {}),
            "seen": stored.pk if stored else 0,
        }
        super().__init__(*args, **{**options, "initial": initial})
        for name, model in (("network", Network), ("category", Category)):
            if plain := self.fields.get(name):
                choices = [("", "—"), *code_choices(model, operator)]
                self.fields[name] = forms.ChoiceField(label=plain.label, required=plain.required, choices=choices)
        for name in self.fields.keys() & set(stored.KEY if stored else ()):
            self.fields[name].disabled = True
        self.fields["reason"] = self.fields.pop("reason")
        if stored is None:
            del self.fields["reason"]

    def _post_clean(self) -> None:
        """`record` validates the fact, for this form as for every other way in."""

    def facts(self) -> list[Fact]:
        """What to record. Override to add values that are no field, or more rows."""
        model = self._meta.model
        values = {name: value for name, value in self.cleaned_data.items() if name in model.columns()}
        fact = model(operator_id=self.operator, **{**(self.stored.values() if self.stored else {}), **values})
        fact.seen = self.cleaned_data["seen"] or 0
        return [fact]
