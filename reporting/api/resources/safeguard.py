"""Contracts, their indices and drivers, the year's choice, and the report of Art. 10.2."""

from typing import Any

from django.http import FileResponse, Http404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.downloads import download
from registers.access.rights import Right
from registers.ledger.position import Position
from registers.refusals import Problem, Refused
from reporting.api.facts import Facts, Recorded, Written, field_for, recorded, write
from reporting.api.fields import AsOf, Figure, File, Month, Reason, Text, id_field, texts
from reporting.api.operations import YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.exports.figures import figure
from reporting.exports.json_report import sentences
from reporting.safeguard.price_report import PriceReport, price_reports
from reporting.safeguard.year_views import MAX_DECISION_MB
from tariffs.contracts import models, operations

GROUP = Group(_("Contratti e salvaguardia"))

for facts in (
    Facts(
        "terms",
        models.Term,
        "contract_type name formula unit frequency valid_from initial_value quantity year_start days",
        Right.ENTER,
    ),
    Facts(
        "contract-descriptions",
        models.ContractProfile,
        "contract_type description meanings tolerance_percent",
        Right.ENTER,
        {"meanings": serializers.DictField(child=Text(max_length=1000), required=False)},
    ),
    Facts("indices", models.IndexValue, "name month value unit raw_gas", Right.ENTER),
    Facts("drivers", models.Driver, "network category month contract_type charge quantity", Right.ENTER),
    Facts("charged-prices", models.ChargedPrice, "contract_type name month network category price", Right.ENTER),
    Facts("safeguard-choices", models.SafeguardChoice, "year chosen"),
):
    facts.declare(GROUP)


class Choice(Reason):
    chosen = serializers.BooleanField()
    seen = id_field(required=False)


@GROUP.post(f"{YEAR}/safeguard-choice", Right.MANAGE, _("Sceglie tra VS e VR per l’anno"), Recorded, takes=Choice)
def safeguard_choose(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(operations.choose_safeguard(vat, year, author=call.author, **call.values))


_COEFFICIENTS = Facts("granted-coefficients", models.GrantedCoefficient, "network year coefficient decision")
_COEFFICIENTS.declare(GROUP)
_COEFFICIENTS.declare_withdrawal(GROUP, Right.ENTER)


class Granted(Written):
    network = field_for(models.GrantedCoefficient.field("network"))
    coefficient = Figure()
    decision = field_for(models.GrantedCoefficient.field("decision"))
    file = File(help_text=_("Copia del provvedimento"))


@GROUP.post(
    f"{YEAR}/granted-coefficient",
    Right.ENTER,
    _("Registra un coefficiente concesso"),
    Recorded,
    takes=Granted,
    files=True,
)
def coefficient_grant(call: Call, vat: str, year: int) -> dict[str, Any]:
    copy, columns = call.values["file"], {name: call.values[name] for name in ("network", "coefficient", "decision")}
    if not 0 < copy.size <= MAX_DECISION_MB * 2**20:
        message = _("%(name)s è vuoto o supera il limite di %(limit)s MB.")
        raise Refused([Problem(message % {"name": copy.name, "limit": MAX_DECISION_MB}, field="file")])
    return write(
        call, [operations.with_decision(models.GrantedCoefficient(operator_id=vat, year=year, **columns), copy)]
    )


class ComparedPrice(serializers.Serializer):
    places = texts()
    name = serializers.CharField()
    month = Month()
    formula = Figure(allow_null=True)
    charged = Figure(allow_null=True)
    flagged = serializers.BooleanField()


class ContractReport(serializers.Serializer):
    contract_type = serializers.CharField()
    prices = ComparedPrice(many=True)
    missing = texts()


def _shown(report: PriceReport) -> dict[str, Any]:
    prices = [
        {**month._asdict(), "formula": figure(month.formula), "name": term.name, "places": section.places}
        for section in report.sections
        for term, months in section.compared
        for month in months
    ]
    return {"contract_type": report.contract_type, "prices": prices, "missing": sentences(report.gaps)}


_REPORTS = f"{YEAR}/price-reports"


@GROUP.get(_REPORTS, Right.READ, _("Prezzi da formula e praticati (art. 10.2)"), ContractReport, takes=AsOf, paged=True)
def contract_reports(call: Call, vat: str, year: int) -> Rows:
    reports = price_reports(Position.at(vat, call.values.get("as_of")), year)
    return Rows(list(reports.values()), lambda page: list(map(_shown, page)))


class ReportQuery(AsOf):
    contract_type = serializers.CharField()


@GROUP.get(f"{_REPORTS}/pdf", Right.READ, _("Scarica la relazione dell’art. 10.2"), None, takes=ReportQuery)
def contract_report_pdf(call: Call, vat: str, year: int) -> FileResponse:
    from reporting.safeguard.report_pdf import report_pdf  # loads Typst

    name = call.values["contract_type"]
    if (report := price_reports(Position.at(vat, call.values.get("as_of")), year).get(name)) is None:
        raise Http404
    return download(call.request, report_pdf(report), f"relazione-{year}-{name}.pdf", vat)
