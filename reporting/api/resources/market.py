"""What the whole installation shares: market values, rule sets and territories."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.masterdata.models import Territory
from reporting.api.facts import Facts
from reporting.api.fields import Figure, Strict, some
from reporting.api.operations import Group
from tariffs.market.models import MAX_BRACKETS, MarketValue, bracket
from tariffs.method.rules import STATUSES
from tariffs.rules.models import RuleSet

GROUP = Group(_("Valori di mercato e regole"))


class Bracket(Strict):
    value = Figure()
    above_smc = Figure(required=False)
    up_to_smc = Figure(required=False, allow_null=True)

    def validate(self, attrs: dict[str, Decimal]) -> dict[str, Any]:
        return bracket(**attrs)


class Constant(Strict):
    value = Figure()
    article = serializers.CharField(max_length=100)
    source = serializers.CharField(max_length=500)  # type: ignore[assignment]
    status = serializers.ChoiceField(list(STATUSES))

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {**attrs, "value": f"{attrs['value']:f}"}


for facts in (
    Facts(
        "market-values",
        MarketValue,
        "series zone user_class first_month last_month unit brackets source second_hand",
        Right.ADMINISTER,
        {"brackets": some(Bracket, MAX_BRACKETS)},
    ),
    Facts(
        "rule-sets",
        RuleSet,
        "year basis fuel_without_gas excise_by_category constants",
        Right.ADMINISTER,
        {"constants": serializers.DictField(child=Constant())},
    ),
    Facts("territories", Territory, "name region gas_area excise_zone", Right.ADMINISTER),
):
    facts.declare(GROUP)
