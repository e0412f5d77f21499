"""The questions of a ready template."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from registers.formats import month_name, number
from registers.ledger.columns import valid_code
from registers.ledger.models import Fact
from registers.pages.fields import MonthField, NumberField
from tariffs.contracts.ready import Question, Template, template_facts


def _about_name(template: Template) -> str:
    if template.shape:
        return _("Quello che hai scritto nella tabella «utenze». Se esiste già, i corrispettivi vi si aggiungono.")
    return _("Ogni colonna diventa una tipologia, con la sua sigla dopo il nome.") if template.columns else ""


def _field(question: Question) -> forms.Field:
    options: dict[str, Any] = {
        "label": question.asked,
        "help_text": question.help and _(question.help),
        "required": question.required,
        "initial": question.initial,
    }
    if choices := [(answer, _(str(label))) for answer, label in question.choices.items()]:
        return forms.TypedChoiceField(
            choices=choices, coerce={str(answer): answer for answer in question.choices}.get, **options
        )
    return (MonthField if question.is_month else NumberField)(**options)


class TemplateForm(forms.Form):
    def __init__(self, template: Template, *args: Any) -> None:
        super().__init__(*args)
        self.template = template
        self.fields["contract_type"] = forms.CharField(
            label=_("Nome della tipologia"),
            initial=template.contract_type,
            max_length=60 if template.shape else 40,
            validators=[valid_code],
            help_text=_about_name(template),
        )
        if template.columns:
            self.fields["columns"] = forms.MultipleChoiceField(
                label=_("Colonne del listino"),
                choices=[(code, f"{code} · {column.label}") for code, column in template.columns.items()],
                initial=list(template.columns),
                widget=forms.CheckboxSelectMultiple,
                error_messages={"required": _("Scegli almeno una colonna del listino.")},
            )
        for question in template.questions:
            self.fields[question.name] = _field(question)
        if printed := template.printed:
            values = {
                "month": month_name(printed.first_month),
                "tariff": number(printed.gas_tariff),
                "unit": printed.quotation.unit,
            }
            self.fields["printed_quotation"] = NumberField(
                label=_("Quotazione della materia prima gas di %(month)s (%(unit)s)") % values,
                required=False,
                help_text=_(
                    "Il listino stampa la tariffa del metano, %(tariff)s %(unit)s, ma non quanta parte è materia "
                    "prima. Se la indichi, si registrano anche quella tariffa e, come prezzi praticati, i prezzi "
                    "stampati per il trimestre. Lascia vuoto per prendere solo le formule."
                )
                % values,
            )

    def facts(self, vat: str) -> list[Fact]:
        given = self.cleaned_data
        answers = {question.name: given[question.name] for question in self.template.questions}
        columns, quotation = given.get("columns", ()), given.get("printed_quotation")
        return template_facts(self.template, vat, given["contract_type"], columns, answers, quotation)
