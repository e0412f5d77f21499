"""A year's results, with the keys of the JSON report."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.ledger.position import Position
from registers.months import months_of
from reporting.api.fields import AsOf, Figure, Month, Text, texts
from reporting.api.operations import YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.api.verdict import Judged
from reporting.excess.balance import deductions_from
from reporting.exports.figures import money
from reporting.exports.json_report import cell_json, line_json, step_json, summary_json
from reporting.exports.provenance import receipt_of
from tariffs.method.inputs import Inputs
from tariffs.method.months import NetworkMonth
from tariffs.method.safeguard import ContractPrices, Line
from tariffs.results.years import compute_part, compute_year, inputs_for, require_rules, stored_year

GROUP = Group(_("Risultati"))


class Reading(serializers.Serializer):
    code = serializers.CharField()
    article = Text()
    text = serializers.CharField()


class NetworkResult(serializers.Serializer):
    network = serializers.CharField()
    name = serializers.CharField()
    gamma = Figure(allow_null=True)
    heat_mwh = Figure()
    R = Figure()
    VR = Figure()
    R_conventional = Figure(allow_null=True)
    R_ante = Figure(allow_null=True)
    safeguard_coefficient = Figure()
    old_prices_may_stay = serializers.BooleanField(allow_null=True)


class YearResult(Judged):
    operator = serializers.CharField()
    operator_name = Text()
    year = serializers.IntegerField()
    complete = serializers.BooleanField()
    in_scope = serializers.BooleanField()
    regime = serializers.ChoiceField(["avoided_cost", "safeguard"])
    R = Figure()
    VR = Figure()
    VS = Figure(allow_null=True)
    VR_complete = serializers.BooleanField()
    VS_complete = serializers.BooleanField()
    headroom = Figure(allow_null=True)
    excess = Figure(allow_null=True)
    heat_mwh = Figure()
    missing = texts()
    VS_missing = texts()
    warnings = texts()
    rules = serializers.CharField()
    readings = Reading(many=True)
    networks = NetworkResult(many=True)
    excluded_networks = texts()
    deductions = Figure()
    receipt = texts()


class Step(serializers.Serializer):
    symbol = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    value = Figure()
    unit = Text()
    article = Text()
    origin = serializers.ChoiceField(["rule", "market", "operator", "declared", "computed"])
    formula = Text()
    source = Text()  # type: ignore[assignment]
    to_verify = serializers.BooleanField()
    uncertainty = serializers.CharField(allow_null=True, help_text=_("Di un valore dedotto, con la sua unità."))


class Place(serializers.Serializer):
    network = serializers.CharField()
    category = serializers.CharField()
    month = Month()
    missing = texts()
    steps = Step(many=True, required=False)


class CellResult(Place):
    CE = Figure(allow_null=True)
    Q = Figure()
    cap = Figure(allow_null=True)
    R = Figure()


class LineResult(Place):
    contract_type = serializers.CharField()
    charge = serializers.CharField()
    unit = Text()
    quantity = Figure()
    quantity_source = serializers.ChoiceField(["hand", "points"])
    points = serializers.IntegerField(help_text=_("Le utenze di cui la quantità è la somma."))
    days = serializers.IntegerField(help_text=_("I giorni per cui la quantità viene moltiplicata, altrimenti 1."))
    price = Figure(allow_null=True)
    R_conventional = Figure(allow_null=True)
    price_ante = Figure(allow_null=True)
    R_ante = Figure(allow_null=True)
    steps_ante = Step(many=True, required=False)


class YearQuery(AsOf):
    through = serializers.IntegerField(default=12, min_value=1, max_value=12, help_text=_("L’ultimo mese da contare."))


class CellQuery(AsOf):
    network = serializers.CharField(required=False)
    category = serializers.CharField(required=False)
    month = Month(required=False)
    steps = serializers.BooleanField(default=False, help_text=_("Aggiunge la derivazione, con articoli e fonti."))


@GROUP.get(YEAR, Right.READ, _("Ricavi, vincolo e dati mancanti dell’anno"), YearResult, takes=YearQuery)
def year_result(call: Call, vat: str, year: int) -> dict[str, Any]:
    """Never behind the facts: a program cannot be asked to reload."""
    as_of, through = call.values.get("as_of"), call.values["through"]
    stored = None if as_of else stored_year(vat, year, through)
    found = stored if stored and not stored.updating else compute_year(Position.at(vat, as_of), year, through)
    require_rules(found.summary.rules)
    more = {"deductions": money(deductions_from(found.position, year)), "receipt": receipt_of(found.position)}
    return summary_json(found) | more


def _months(values: dict[str, Any], vat: str, year: int) -> tuple[Inputs, list[NetworkMonth]]:
    position = Position.at(vat, values.get("as_of"))
    inputs = inputs_for(position, year)
    require_rules(inputs.rules(year))
    months = [month for month in months_of(year) if month == values.get("month", month)]
    return inputs, compute_part(position, inputs, months, [values["network"]] if "network" in values else None)


@GROUP.get(
    f"{YEAR}/cells", Right.READ, _("Costo evitato e vincolo di ogni cella"), CellResult, takes=CellQuery, paged=True
)
def cells(call: Call, vat: str, year: int) -> Rows:
    category = call.values.get("category")
    found = (cell for month in _months(call.values, vat, year)[1] for cell in month.cells)

    def shown(cell: Any) -> dict[str, Any]:
        return cell_json(cell) | ({"steps": list(map(step_json, cell.steps()))} if call.values["steps"] else {})

    return Rows(
        [cell for cell in found if category in (None, cell.volume.category)], lambda page: list(map(shown, page))
    )


@GROUP.get(
    f"{YEAR}/lines", Right.READ, _("Ricavi convenzionali della salvaguardia"), LineResult, takes=CellQuery, paged=True
)
def lines(call: Call, vat: str, year: int) -> Rows:
    (inputs, months), category = _months(call.values, vat, year), call.values.get("category")
    prices, found = ContractPrices(inputs, year), (line for month in months for line in month.lines)

    def shown(line: Line) -> dict[str, Any]:
        if not call.values["steps"]:
            return line_json(line)
        return line_json(line) | {
            name: [] if line.gaps else list(map(step_json, prices.steps(line.driver, capped=capped)))
            for name, capped in (("steps", True), ("steps_ante", False))
        }

    return Rows(
        [line for line in found if category in (None, line.driver.category)], lambda page: list(map(shown, page))
    )
