"""A sealed version's signature, stamp and zip; and the returns that a regulator receives."""

from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from reporting.api.fields import Figure, File, Strict, Text, texts, year_field
from reporting.api.operations import YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.proof.queries import proof_of
from reporting.proof.signing import attach_signature
from reporting.returns import downloads, expected, queries, receiving, reports
from reporting.returns.models import Assessment, ExpectedFiler
from reporting.seals.models import Submission
from reporting.supervision import intake
from reporting.supervision.comparison import trends

GROUP = Group(_("Firme e comunicazioni ricevute"))
_VERSION = f"{YEAR}/submissions/<int:number>"


class Signer(serializers.Serializer):
    name = serializers.CharField()
    identifier = Text()
    organisation = Text()
    issuer = serializers.CharField()
    certificate_sha256 = serializers.CharField()
    time = Text()
    chain = serializers.ChoiceField(["trusted", "untrusted", "unchecked"])


class Proof(serializers.Serializer):
    signed_by = Signer(many=True)
    stamped_by = Signer(allow_null=True)


def _version(vat: str, year: int, number: int) -> Submission:
    return get_object_or_404(Submission.objects.of(vat), year=year, number=number)


@GROUP.get(f"{_VERSION}/proof", Right.READ, _("Chi ha firmato una versione, e la sua marca temporale"), Proof)
def submission_proof(call: Call, vat: str, year: int, number: int) -> dict[str, Any]:
    stamp, signed = proof_of(_version(vat, year, number))
    return {"signed_by": signed.signers if signed else [], "stamped_by": stamp.signer if stamp else None}


class OneFile(Strict):
    file = File()


@GROUP.post(f"{_VERSION}/proof", Right.MANAGE, _("Carica il PDF firmato"), Proof, takes=OneFile, files=True)
def submission_sign(call: Call, vat: str, year: int, number: int) -> dict[str, Any]:
    attach_signature(_version(vat, year, number), author=call.author, **call.values)
    return submission_proof(call, vat, year, number)


class ReturnFormat(Strict):
    format = serializers.ChoiceField(downloads.FORMATS, default="return")


_RETURN = {"summary": _("Scarica lo zip per il regolatore, o il file firmato"), "gives": None, "takes": ReturnFormat}


@GROUP.get(f"{_VERSION}/return", Right.READ, **_RETURN)
def submission_return(call: Call, vat: str, year: int, number: int) -> FileResponse:
    return downloads.download_return(call.request, vat, year, number, call.values["format"])


@GROUP.get("supervision/<year:year>/<vat:filer>/<int:number>/return", Right.SUPERVISE, **_RETURN)
def supervision_return(call: Call, year: int, filer: str, number: int) -> FileResponse:
    return downloads.download_return(call.request, filer, year, number, call.values["format"])


class ReturnDifference(serializers.Serializer):
    kind = serializers.CharField()
    name = serializers.CharField()
    months = texts()
    cause = serializers.CharField()
    declared = Text()
    ours = Text()
    effect = Figure(allow_null=True)


class ReceivedReturn(serializers.Serializer):
    id = serializers.IntegerField()
    file = serializers.CharField()
    operator = serializers.CharField()
    year = serializers.IntegerField()
    number = serializers.IntegerField()
    status = serializers.ChoiceField(Assessment.Status.values)
    VR_declared = Figure(allow_null=True)
    VR_recomputed = Figure(allow_null=True)
    VS_declared = Figure(allow_null=True)
    VS_recomputed = Figure(allow_null=True)
    differences = ReturnDifference(many=True)
    missing = texts()
    conflict = serializers.BooleanField()
    signed_by = Signer(many=True)


class ReturnYear(Strict):
    year = year_field(required=False)


@GROUP.get("returns", Right.SUPERVISE, _("Le comunicazioni ricevute"), ReceivedReturn, takes=ReturnYear, paged=True)
def returns(call: Call) -> Rows:
    found = queries.received_returns(**call.values)
    return Rows([reports.received_json(one) for files in found.values() for one in files])


@GROUP.post("returns", Right.SUPERVISE, _("Ricevi una comunicazione"), ReceivedReturn, takes=OneFile, files=True)
def return_receive(call: Call) -> dict[str, Any]:
    return reports.received_json(
        queries.received_of(receiving.receive(call.values["file"], author=call.author).received)
    )


class ReceivedFormat(Strict):
    format = serializers.ChoiceField(intake.RECEIVED_FORMATS, default="zip")


@GROUP.get("returns/<int:id>/file", Right.SUPERVISE, _("Scarica un file ricevuto"), None, takes=ReceivedFormat)
def return_file(call: Call, id: int) -> FileResponse:
    return intake.received_file(call.request, pk=id, **call.values)


class Reassessed(serializers.Serializer):
    count = serializers.IntegerField()


@GROUP.post(
    "supervision/<year:year>/recomputation", Right.SUPERVISE, _("Ricalcola le comunicazioni ricevute"), Reassessed
)
def returns_recompute(call: Call, year: int) -> dict[str, int]:
    outdated = list(queries.outdated(year))
    receiving.assess_again(outdated, author=call.author)
    return {"count": len(outdated)}


class Expected(Strict):
    filer = serializers.CharField(max_length=11)
    name = serializers.CharField(max_length=200)
    first_year = year_field(required=False, allow_null=True)
    last_year = year_field(required=False, allow_null=True)


class ExpectedList(Strict):
    rows = Expected(many=True, max_length=expected.MAX_FILERS)  # type: ignore[call-arg]


@GROUP.get("expected-filers", Right.SUPERVISE, _("Gli esercenti attesi"), ExpectedList)
def expected_filers(call: Call) -> dict[str, list[ExpectedFiler]]:
    return {"rows": list(expected.expected_filers().values())}


@GROUP.post(
    "expected-filers",
    Right.SUPERVISE,
    _("Sostituisce l’elenco degli esercenti attesi"),
    ExpectedList,
    takes=ExpectedList,
)
def expected_filers_set(call: Call) -> dict[str, list[ExpectedFiler]]:
    expected.set_expected([expected.Expected(**row) for row in call.values["rows"]], author=call.author)
    return expected_filers(call)


class Compared(serializers.Serializer):
    vat = serializers.CharField()
    name = serializers.CharField()
    year = serializers.IntegerField()
    eur_mwh = Figure(allow_null=True)
    odd_price = serializers.BooleanField()
    margin_percent = Figure(allow_null=True)
    odd_margin = serializers.BooleanField()
    declared_only = serializers.BooleanField()
    balance_eur = Figure()


@GROUP.get("supervision/<year:year>/comparison", Right.SUPERVISE, _("Confronto e saldi"), Compared, paged=True)
def supervision_comparison(call: Call, year: int) -> Rows:
    rows = trends(year, call.today).rows
    return Rows([{"vat": row.vat, "name": row.name, **point._asdict()} for row in rows for point in row.years if point])
