"""Closing a year, what was sealed, the excesses, and the regulator's view of them."""

from typing import Any

from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from reporting.api.facts import Facts
from reporting.api.fields import AsOf, Figure, Reason, Strict, Text, texts
from reporting.api.operations import OPERATOR, YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.api.verdict import verdict_field
from reporting.declarant.models import Declarant
from reporting.downloads.formats import EXTENSIONS
from reporting.downloads.views import export
from reporting.excess.balance import is_counted, year_balances
from reporting.excess.models import Deduction
from reporting.excess.verdicts import with_verdicts
from reporting.excess.years import YearBalance
from reporting.seals import models, queries
from reporting.submissions import sealing
from reporting.submissions.views import download_sealed
from reporting.supervision.overview import filers
from reporting.supervision.views import filings_table
from tariffs.results.kept import Present

GROUP = Group(_("Comunicazione annuale"))
_STATES = ["awaited", "sealed", "overdue", "filed", "filed_late"]


class ReportFormat(AsOf):
    format = serializers.ChoiceField(list(EXTENSIONS))


@GROUP.get(f"{YEAR}/report", Right.READ, _("Scarica il registro dell’anno o il fascicolo"), None, takes=ReportFormat)
def report(call: Call, vat: str, year: int) -> FileResponse:
    return export(call.request, vat=vat, year=year, format=call.values["format"])


class Figures(serializers.Serializer):
    number = serializers.IntegerField(help_text=_("0 per la comunicazione, da 1 per le rettifiche."))
    safeguard = serializers.BooleanField()
    revenue_eur = Figure()
    cap_eur = Figure(allow_null=True)
    deductions_eur = Figure()
    heat_mwh = Figure()


class Submission(Figures):
    excess_eur = Figure()
    in_scope = serializers.BooleanField()
    verdict = verdict_field(source="verdict.code")
    sealed_at = serializers.DateTimeField(source="entry.recorded_at")
    receipt = texts()
    sha256 = serializers.SerializerMethodField()

    def get_sha256(self, submission: models.Submission) -> dict[str, str]:
        return {format: submission.sha256_of(format) for format in models.FORMATS}


class Sent(serializers.Serializer):
    filed_on = serializers.DateField()
    protocol = serializers.CharField()


class Version(serializers.Serializer):
    submission = Submission()
    filing = Sent(allow_null=True)


class Standing(serializers.Serializer):
    state = serializers.ChoiceField(_STATES)
    deadline = serializers.DateField()
    prior = Sent(allow_null=True, help_text=_("L’invio fatto prima di questo registro."))
    versions = Version(many=True)


class Check(serializers.Serializer):
    code = serializers.CharField()
    state = serializers.ChoiceField(["passed", "listed", "acknowledge", "blocking"])
    title = serializers.CharField()
    text = serializers.CharField()
    items = serializers.SerializerMethodField()

    def get_items(self, check: Any) -> list[str]:
        return [item.text for item in check.items]


class Departure(serializers.Serializer):
    code = serializers.CharField()
    network = Text()
    month = Text()
    sealed = Text(allow_null=True)
    now = Text(allow_null=True)


class Review(serializers.Serializer):
    digest = serializers.CharField()
    figures = Figures()
    checks = Check(many=True)
    differences = Departure(many=True)
    disclosures = serializers.DictField(
        help_text=_("Scostamenti, esclusioni e raccordo, come nel file JSON sigillato.")
    )


@GROUP.get(f"{YEAR}/review", Right.READ, _("I controlli di chiusura, e le differenze dal sigillo"), Review)
def review(call: Call, vat: str, year: int) -> dict[str, Any]:
    found = sealing.review(vat, year)
    return {
        "digest": found.digest,
        "figures": found.draft.submission,
        "checks": found.checks,
        "differences": found.changes,
        "disclosures": found.disclosures,
    }


@GROUP.get(f"{YEAR}/submissions", Right.READ, _("Le versioni sigillate e il loro invio"), Standing)
def submissions(call: Call, vat: str, year: int) -> queries.Standing:
    return queries.standing(vat, year, call.today)


class Seal(Reason):
    reviewed = serializers.CharField(max_length=64, help_text=_("Il «digest» dei controlli di chiusura che hai letto."))
    acknowledged = serializers.BooleanField(default=False)


@GROUP.post(f"{YEAR}/submissions", Right.MANAGE, _("Sigilla l’anno, o una rettifica"), Submission, takes=Seal)
def seal(call: Call, vat: str, year: int) -> models.Submission:
    return sealing.seal(vat, year, author=call.author, **call.values)


class SealedFormat(Strict):
    format = serializers.ChoiceField(models.FORMATS)


_SEALED = {"summary": _("Scarica un file sigillato"), "gives": None, "takes": SealedFormat}


@GROUP.get(f"{YEAR}/submissions/<int:number>/file", Right.READ, **_SEALED)
def submission_file(call: Call, vat: str, year: int, number: int) -> FileResponse:
    return download_sealed(call.request, vat, year, number, call.values["format"])


Facts("filings", models.Filing, "year number filed_on protocol", Right.MANAGE).declare(GROUP)
Facts("declarants", Declarant, "address pec representative office", Right.MANAGE).declare(GROUP)
Facts("deductions", Deduction, "excess_year year amount_eur basis", Right.ENTER).declare(GROUP)


class Excess(serializers.Serializer):
    year = serializers.IntegerField()
    sealed = serializers.BooleanField(source="figures.sealed")
    revenue_eur = Figure(source="figures.revenue_eur", allow_null=True)
    net_cap_eur = Figure(allow_null=True)
    excess_eur = Figure(allow_null=True)
    deducted_later_eur = Figure()
    open_eur = Figure()
    filed_before = serializers.BooleanField(source="figures.filed_before")
    in_scope = serializers.BooleanField(source="figures.in_scope")
    verdict = verdict_field(source="verdict.code")
    counted = serializers.SerializerMethodField()

    def get_counted(self, balance: YearBalance) -> bool:
        return is_counted(balance, timezone.localdate())


@GROUP.get(f"{OPERATOR}/excesses", Right.READ, _("Le eccedenze e il loro saldo (art. 8.2)"), Excess, paged=True)
def excesses(call: Call, vat: str) -> Rows:
    return Rows(with_verdicts(Present.of(vat), year_balances(vat)))


SUPERVISION = Group(_("Vigilanza"))
_FILERS = "supervision/<year:year>"


class Filer(serializers.Serializer):
    vat = serializers.CharField()
    name = serializers.CharField()
    state = serializers.ChoiceField([*_STATES, "exempt", "received"])
    late = serializers.BooleanField(source="is_late")
    exceeded = serializers.BooleanField(source="has_exceeded")
    versions = Version(many=True, source="standing.versions")


@SUPERVISION.get(
    _FILERS, Right.SUPERVISE, _("Chi ha inviato, chi è in ritardo, chi è oltre il vincolo"), Filer, paged=True
)
def supervision(call: Call, year: int) -> Rows:
    return Rows(filers(year, call.today))


class TableFormat(Strict):
    format = serializers.ChoiceField(["csv", "xlsx"])


@SUPERVISION.get(
    f"{_FILERS}/table", Right.SUPERVISE, _("Scarica la tabella di tutti gli esercenti"), None, takes=TableFormat
)
def supervision_table(call: Call, year: int) -> FileResponse:
    return filings_table(call.request, year=year, **call.values)


@SUPERVISION.get(f"{_FILERS}/<vat:filer>/<int:number>/file", Right.SUPERVISE, **_SEALED)
def supervision_file(call: Call, year: int, filer: str, number: int) -> FileResponse:
    return download_sealed(call.request, filer, year, number, call.values["format"])
