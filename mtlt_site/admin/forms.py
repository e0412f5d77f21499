"""A form for any kind of fact."""

import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from registers.ledger.models import Fact
from registers.pages.forms import FactForm, form_field, reason_field

MAX_JSON_CHARACTERS = 50_000


class ExactJSONField(forms.JSONField):
    """With no fractions outside quotes: the database would not give back the digits that were hashed."""

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip():
            try:
                json.loads(value[: MAX_JSON_CHARACTERS + 1], parse_float=_refuse, parse_constant=_refuse)
            except (ValueError, RecursionError):
                message = _(
                    'Scrivi un testo JSON di non più di %(limit)s caratteri, con i decimali tra virgolette: "1.5".'
                )
                raise ValidationError(message % {"limit": MAX_JSON_CHARACTERS}) from None
        return super().to_python(value)

    def bound_data(self, data: Any, initial: Any) -> Any:
        return initial if self.disabled else forms.fields.InvalidJSONInput(data or "")


def _refuse(text: str) -> None:
    raise ValueError(text)


def _field(column: Any, **options: Any) -> forms.Field | None:
    if isinstance(column, models.JSONField):
        options["form_class"] = ExactJSONField
    return form_field(column, **options)


class AnyFactForm(FactForm):
    """A reference to another fact is typed as that row's number, and must be to a row of the same register."""

    class Meta(FactForm.Meta):
        formfield_callback = _field

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        model = self._meta.model
        self.references = {name: model.field(name) for name in model.columns() if model.field(name).is_relation}
        for name, column in self.references.items():
            self.fields[name] = forms.IntegerField(
                label=column.verbose_name.capitalize(),
                required=not column.blank,
                disabled=self.stored is not None and name in model.KEY,
                help_text=_("Il numero della riga, dalla sua tabella."),
            )
        self.fields.pop("reason", None)
        self.fields["reason"] = reason_field()

    def clean(self) -> None:
        for name, column in self.references.items():
            pk = self.cleaned_data.get(name)
            if pk is not None and not column.related_model.objects.of(self.operator).filter(pk=pk).exists():
                self.add_error(name, _("In questo registro non c’è una riga con questo numero."))


def form_for(model: type[Fact]) -> Any:
    columns = map(model.field, model.columns())
    typed = [column.name for column in columns if column.editable and not column.is_relation]
    return forms.modelform_factory(model, AnyFactForm, fields=typed)
