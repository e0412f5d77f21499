"""What the whole installation shares: market values, rule sets and territories."""

from decimal import Decimal
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.masterdata.models import Territory
from reporting.api.facts import MAX_ROWS, Facts, Recorded, Written, recorded, write
from reporting.api.fields import Figure, FigureText, File, Month, Reason, Strict, id_field, some
from reporting.api.operations import Call, Group
from reporting.api.paging import Rows
from tariffs.formulas.editing import MAX_ROWS as MOST_TERMS
from tariffs.imports.forms import PelletSurveyForm
from tariffs.imports.pellet import survey_value
from tariffs.market.coverage import second_hand_values
from tariffs.market.models import MAX_BRACKETS, MarketValue, bracket
from tariffs.market.operations import confirm_values
from tariffs.method.rules import STATUSES
from tariffs.rules.confirming import confirm_rule_set, to_confirm
from tariffs.rules.models import RuleFormula, RuleSet

GROUP = Group(_("Valori di mercato e regole"))


class Bracket(Strict):
    value = Figure()
    above_smc = Figure(required=False)
    up_to_smc = Figure(required=False, allow_null=True)

    def validate(self, attrs: dict[str, Decimal]) -> dict[str, Any]:
        return bracket(**attrs)


class Constant(Strict):
    value = FigureText()
    article = serializers.CharField(max_length=100)
    source = serializers.CharField(max_length=500)  # type: ignore[assignment]
    status = serializers.ChoiceField(list(STATUSES))


class FormulaRow(Strict):
    name = serializers.CharField()
    formula = serializers.CharField()
    unit = serializers.CharField(allow_blank=True, default="")
    article = serializers.CharField(allow_blank=True, default="")
    source = serializers.CharField(allow_blank=True, default="")  # type: ignore[assignment]


_VALUES = Facts(
    "market-values",
    MarketValue,
    "series zone user_class first_month last_month unit brackets source second_hand",
    Right.ADMINISTER,
    {"brackets": some(Bracket, MAX_BRACKETS)},
)
for facts in (
    _VALUES,
    Facts(
        "rule-sets",
        RuleSet,
        "year basis fuel_without_gas excise_by_category constants",
        Right.ADMINISTER,
        {"constants": serializers.DictField(child=Constant())},
    ),
    Facts("rule-formulas", RuleFormula, "year area rows", Right.ADMINISTER, {"rows": some(FormulaRow, MOST_TERMS)}),
    Facts("territories", Territory, "name region gas_area excise_zone", Right.ADMINISTER),
):
    facts.declare(GROUP)


@GROUP.get(
    "values-to-verify/<year:year>",
    Right.READ_SHARED,
    _("I valori di seconda mano da verificare"),
    _VALUES.row,
    paged=True,
)
def values_to_verify(call: Call, year: int) -> Rows:
    return Rows(second_hand_values(year, confirmed=False).select_related("entry"))


class PelletSurvey(Written):
    first_month = Month()
    last_month = Month()
    price = Figure(validators=PelletSurveyForm.base_fields["price"].validators)
    with_vat = serializers.BooleanField()
    vat_percent = Figure(required=False, validators=PelletSurveyForm.base_fields["vat_percent"].validators)


@GROUP.post("pellet-surveys", Right.ADMINISTER, _("Rilevazione AIEL del pellet"), Recorded, takes=PelletSurvey)
def pellet_survey(call: Call) -> dict[str, Any]:
    figures = (call.values[name] for name in ("first_month", "last_month", "price"))
    return write(
        call, [survey_value(*figures, with_vat=call.values["with_vat"], vat_percent=call.values.get("vat_percent"))]
    )


class Confirmed(Reason):
    ids = serializers.ListField(child=id_field(), min_length=1, max_length=MAX_ROWS)


@GROUP.post(
    "market-confirmations", Right.ADMINISTER, _("Conferma dei valori sulla loro fonte"), Recorded, takes=Confirmed
)
def values_confirm(call: Call) -> dict[str, Any]:
    return recorded(confirm_values(set(call.values["ids"]), author=call.author, reason=call.values["reason"]))


class RuleConfirmation(Strict):
    file = File(help_text=_("Testo della deliberazione"))
    basis = serializers.CharField(max_length=300)
    symbols = serializers.CharField(required=False, help_text=_("Separati da virgole; se manca, tutte le costanti."))


@GROUP.post(
    "rule-sets/<int:id>/confirmation",
    Right.ADMINISTER,
    _("Conferma le regole di un anno sul testo allegato"),
    Recorded,
    takes=RuleConfirmation,
    files=True,
)
def rule_set_confirm(call: Call, id: int) -> dict[str, Any]:
    seen, values = get_object_or_404(RuleSet.objects.of(None), pk=id), call.values
    symbols = values.get("symbols", "").replace(",", " ").split() or to_confirm(seen)
    return recorded(confirm_rule_set(seen, values["file"], basis=values["basis"], symbols=symbols, author=call.author))
