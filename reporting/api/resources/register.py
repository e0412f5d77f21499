"""The caller, the operators, and what each operator enters."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.models import Role
from registers.access.rights import Right
from registers.masterdata.models import Category, Network, OperatorProfile, Production
from registers.masterdata.queries import operator_names
from registers.operators.operations import create_operator
from registers.volumes.models import Volume
from reporting.api.facts import Facts, field_for
from reporting.api.fields import Figure, Strict, texts
from reporting.api.operations import Call, Group
from reporting.api.schema import openapi
from tariffs.rules.models import DeclaredGamma, DeclaredPrice, OperatorReadings

GROUP = Group(_("Anagrafiche e volumi"))


class OperatorAccess(serializers.Serializer):
    vat = serializers.CharField()
    name = serializers.CharField()
    roles = texts()


class Caller(serializers.Serializer):
    email = serializers.CharField()
    read_only = serializers.BooleanField()  # type: ignore[assignment]
    roles = texts()
    operators = OperatorAccess(many=True)


@GROUP.get("me", Right.ACCOUNT, _("Chi sei, con i tuoi ruoli e i tuoi esercenti"), Caller)
def me(call: Call) -> dict[str, Any]:
    roles = call.access.roles
    return {
        "email": call.author,
        "read_only": getattr(call.request.auth, "read_only", True),
        "roles": sorted(roles.get(None, ())),
        "operators": [
            {"vat": vat, "name": name, "roles": sorted(roles[vat])}
            for vat, name in operator_names(call.access.operators).items()
        ],
    }


class OpenApi(serializers.Serializer):
    openapi = serializers.CharField()
    info = serializers.DictField()
    paths = serializers.DictField()
    components = serializers.DictField()


@GROUP.get("openapi.json", Right.ACCOUNT, _("Questa descrizione dell’API, in formato OpenAPI"), OpenApi)
def schema(call: Call) -> dict[str, Any]:
    return openapi()


class NewOperator(Strict):
    vat = serializers.RegexField("^[0-9]{11}$")
    name = field_for(OperatorProfile.field("name"))
    power_mw = Figure()
    manage = serializers.BooleanField(default=False, help_text=_("Ne diventi tu il responsabile."))


@GROUP.post("operators", Right.ADMINISTER, _("Apre il registro di un esercente"), OperatorAccess, takes=NewOperator)
def operator_create(call: Call) -> dict[str, Any]:
    profile = dict(call.values)
    manage = profile.pop("manage")
    create_operator(**profile, author=call.author, manager=call.request.user if manage else None)
    return {**profile, "roles": [Role.MANAGER] if manage else []}


class ExciseClass(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> str:
        return Category.EXCISE_NAMES[super().to_internal_value(data)]


for facts in (
    Facts("profiles", OperatorProfile, "name power_mw tax_code vat_group valid_from", Right.ENTER),
    Facts("networks", Network, "code name territory area pcs_gj_smc excluded valid_from valid_to", Right.ENTER),
    Facts(
        "categories",
        Category,
        "code name heat_vat gas_excise metering gas_vat_percent non_domestic valid_from",
        Right.ENTER,
        {
            "gas_excise": ExciseClass(
                list(Category.EXCISE_NAMES), help_text=_("domestico vale civile, non domestico industriale.")
            )
        },
    ),
    Facts("production", Production, "network year gas_mwh total_mwh emissions_kg_mwh", Right.ENTER),
    Facts("volumes", Volume, "network category month heat_mwh revenue_eur", Right.ENTER),
    Facts("declared-gammas", DeclaredGamma, "network year gamma emissions_kg_mwh justification", Right.ENTER),
    Facts("declared-prices", DeclaredPrice, "network month kind excise_class value source", Right.ENTER),
    Facts("readings", OperatorReadings, "from_year local_pcs include_gs category_gas_vat excise", Right.ENTER),
):
    facts.declare(GROUP)
