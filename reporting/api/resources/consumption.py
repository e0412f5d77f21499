"""Consumption by supply point, its sums by cell, and each point's share of a line of VS."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.ledger.position import Position
from registers.points.models import Consumption
from registers.points.operations import drafted, take_invoiced_consumption
from reporting.api.facts import MAX_ROWS, Facts, Recorded, Written, recorded, write
from reporting.api.fields import AsOf, Figure, Month, Reason, Strict, Text, some
from reporting.api.operations import OPERATOR, YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.consumption.derivation import Derived, derive
from reporting.consumption.directory import Search
from reporting.consumption.forms import FAULTS
from reporting.consumption.heat import heat_cells, take_heat
from reporting.exports.figures import figure
from tariffs.points.models import DriverSource
from tariffs.results.loading import load_sources

GROUP = Group(_("Consumi delle utenze"))


class MonthlyReading(Strict):
    month = Month()
    heat_kwh = Figure()
    power_kw = Figure(required=False, allow_null=True)
    volume_m3 = Figure(required=False, allow_null=True)
    flow_m3h = Figure(required=False, allow_null=True)
    revenue_eur = Figure(required=False, allow_null=True)


_YEARS = Facts(
    "consumption", Consumption, "code year months", nested={"months": MonthlyReading(many=True, source="monthly")}
)
_YEARS.declare(GROUP)
_YEARS.declare_withdrawal(GROUP, Right.ENTER)
Facts("driver-sources", DriverSource, "network category year source", Right.ENTER).declare(GROUP)


class PointReading(MonthlyReading):
    code = serializers.CharField(max_length=100)


class PointReadings(Written):
    rows = some(PointReading, MAX_ROWS)


@GROUP.post(
    f"{OPERATOR}/consumption",
    Right.ENTER,
    _("Registra o corregge i consumi, mese per mese"),
    Recorded,
    takes=PointReadings,
)
def consumption_record(call: Call, vat: str) -> dict[str, Any]:
    """The answer counts each point's year once. A figure that is left out stays as it is recorded."""
    return write(call, [*drafted(vat, {f"rows[{index}]": row for index, row in enumerate(call.values["rows"])})])


@GROUP.post(
    f"{YEAR}/consumption/from-invoices", Right.ENTER, _("Prende i consumi dalle fatture"), Recorded, takes=Reason
)
def consumption_from_invoices(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(take_invoiced_consumption(vat, year, author=call.author, **call.values))


class ConsumptionCell(serializers.Serializer):
    month = Month()
    network = serializers.CharField()
    category = serializers.CharField()
    points = serializers.IntegerField()
    heat_mwh = Figure(allow_null=True)
    registered_mwh = Figure(allow_null=True)
    differs = serializers.BooleanField()
    driver_source = serializers.ChoiceField(DriverSource.Source.values, source="source")


@GROUP.get(
    f"{YEAR}/consumption/cells",
    Right.READ,
    _("Calore dai consumi e calore registrato"),
    ConsumptionCell,
    takes=AsOf,
    paged=True,
)
def consumption_cells(call: Call, vat: str, year: int) -> Rows:
    position = Position.at(vat, call.values.get("as_of"))
    return Rows(heat_cells(position, year, load_sources(position, year)))


class HeatAdoption(Reason):
    network = Text(default="", max_length=40)


@GROUP.post(
    f"{YEAR}/consumption/cells/adoption", Right.ENTER, _("Prende il calore dai consumi"), Recorded, takes=HeatAdoption
)
def consumption_adopt(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(take_heat(vat, year, author=call.author, **call.values))


class PointsQuery(AsOf):
    network = serializers.CharField(required=False)
    category = serializers.CharField(required=False)
    contract_type = serializers.CharField(required=False)
    month = Month(required=False)
    code = serializers.CharField(required=False, help_text=_("Una parte del codice."))
    show = serializers.ChoiceField(list(FAULTS), required=False)


class PointQuantity(serializers.Serializer):
    charge = serializers.CharField()
    heat_before_kwh = Figure(allow_null=True)
    quantity = Figure(allow_null=True)
    fault = Text()


class PricedMonth(MonthlyReading):
    network = serializers.CharField(allow_null=True, help_text=_("Nulla se l’utenza è in attesa."))
    category = serializers.CharField(allow_null=True)
    contract_type = Text(allow_null=True)
    quantities = PointQuantity(many=True)


class SupplyPoint(serializers.Serializer):
    id = serializers.IntegerField()
    code = serializers.CharField()
    pseudonym = serializers.CharField(help_text=_("Il nome dell’utenza in un fascicolo di verifica."))
    months = PricedMonth(many=True)


def _shown(found: Derived, search: Search) -> dict[str, Any]:
    months = [
        {
            "month": month.month,
            **month.reading._asdict(),
            **dict(zip(("network", "category", "contract_type"), month.place or [None] * 3, strict=True)),
            "quantities": [
                {"charge": term.name, "heat_before_kwh": before, "quantity": figure(quantity), "fault": fault}
                for term, before, quantity, fault in month.shares
            ],
        }
        for month in found.months
        if search.month in (None, month.month)
    ]
    return {"id": found.point.id, "code": found.point.code, "pseudonym": found.point.pseudonym, "months": months}


@GROUP.get(
    f"{YEAR}/consumption/points",
    Right.READ,
    _("Le utenze, con le quantità di ognuna"),
    SupplyPoint,
    takes=PointsQuery,
    paged=True,
)
def consumption_points(call: Call, vat: str, year: int) -> Rows:
    filters = dict(call.values)
    position = Position.at(vat, filters.pop("as_of", None))
    sources, search = load_sources(position, year), Search(**filters)
    return Rows(
        search.codes(position, year, sources),
        lambda codes: [_shown(found, search) for found in derive(position, year, sources, codes)],
    )
