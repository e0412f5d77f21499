"""The ledger as a log, who came in, and whether it all still holds."""

from typing import Any

from django.core.files import File as DjangoFile
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.models import AccessEvent
from registers.access.rights import Right
from registers.access.roles import members_of
from registers.ledger.models import fact_models
from registers.refusals import Problem, Refused
from reporting.api.fields import Figure, File, Strict, Text, texts
from reporting.api.operations import OPERATOR, YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.history import queries
from reporting.history.effects import effect_of
from reporting.verification.forms import VerifyForm
from reporting.verification.register import verify_register
from reporting.verification.views import sealed_bundle

GROUP = Group(_("Storico e verifica"))


class Days(Strict):
    since = serializers.DateField(required=False)
    until = serializers.DateField(required=False)
    text = serializers.CharField(required=False, max_length=200)


class LogQuery(Days):
    table = serializers.CharField(required=False, max_length=100)
    with_reason = serializers.BooleanField(required=False)


class Entry(serializers.Serializer):
    id = serializers.IntegerField()
    receipt = serializers.CharField()
    recorded_at = serializers.DateTimeField()
    author = serializers.CharField()
    action = serializers.CharField()
    reason = Text()
    tables = serializers.SerializerMethodField()

    def get_tables(self, entry: Any) -> dict[str, int]:
        return {table: covered["rows"] for table, covered in entry.content.items()}


@GROUP.get(
    "log", Right.READ_SHARED, _("Lo storico dei valori comuni"), Entry, takes=LogQuery, paged=True, name="shared_log"
)
@GROUP.get(f"{OPERATOR}/log", Right.READ, _("Lo storico: chi, quando e perché"), Entry, takes=LogQuery, paged=True)
def log(call: Call, vat: str | None = None) -> Rows:
    return Rows(queries.filter_entries(queries.entries_seen_by(vat), **call.values))


class Difference(serializers.Serializer):
    label = serializers.CharField()  # type: ignore[assignment]
    before = Text(allow_null=True)
    after = Text()


class Change(serializers.Serializer):
    id = serializers.IntegerField(source="fact.pk")
    key = serializers.CharField(source="fact")
    withdrawn = serializers.BooleanField(source="fact.withdrawn")
    differences = Difference(many=True)


class TableQuery(Strict):
    table = serializers.CharField(required=False, help_text=_("Necessaria se la registrazione tocca più tabelle."))


_CHANGES = {"summary": _("Le righe di una registrazione, prima e dopo"), "gives": Change, "takes": TableQuery}


@GROUP.get("log/<int:id>/changes", Right.READ_SHARED, **_CHANGES, paged=True, name="shared_log_changes")
@GROUP.get(f"{OPERATOR}/log/<int:id>/changes", Right.READ, **_CHANGES, paged=True)
def log_changes(call: Call, id: int, vat: str | None = None) -> Rows:
    entry = get_object_or_404(queries.entries_seen_by(vat), pk=id)
    table = call.values.get("table", ", ".join(entry.content))
    if table not in entry.content:
        message = _("Indica una di queste tabelle: %(tables)s.") % {"tables": ", ".join(entry.content)}
        raise Refused([Problem(message, field="table")])
    rows = fact_models()[table].objects.filter(entry=entry).select_related("entry").order_by("id")
    return Rows(rows, queries.with_previous)


class Move(serializers.Serializer):
    year = serializers.IntegerField()
    symbol = serializers.ChoiceField(["VR", "VS", "R"])
    before = Figure(source="before_eur", allow_null=True)
    after = Figure(source="after_eur", allow_null=True)


@GROUP.get(
    f"{OPERATOR}/log/<int:id>/effect", Right.READ, _("L’effetto di una registrazione sul vincolo"), Move, paged=True
)
def log_effect(call: Call, vat: str, id: int) -> Rows:
    return Rows(effect_of(vat, get_object_or_404(queries.entries_seen_by(vat), pk=id)))


class AccessQuery(Days):
    kind = serializers.ChoiceField(AccessEvent.Kind.values, required=False)


class Access(serializers.Serializer):
    time = serializers.DateTimeField()
    kind = serializers.ChoiceField(AccessEvent.Kind.values)
    author = Text()
    detail = Text()


@GROUP.get(f"{OPERATOR}/access-log", Right.READ, _("Accessi e scaricamenti"), Access, takes=AccessQuery, paged=True)
def access_log(call: Call, vat: str) -> Rows:
    return Rows(queries.filter_events(queries.access_events(vat), **call.values))


class Member(serializers.Serializer):
    email = serializers.CharField()
    role = serializers.CharField()
    until = serializers.DateField(allow_null=True)
    active = serializers.BooleanField(source="user.is_active")


@GROUP.get(f"{OPERATOR}/members", Right.MANAGE, _("Persone e ruoli"), Member, paged=True)
def members(call: Call, vat: str) -> Rows:
    return Rows(members_of(vat))


class Receipts(Strict):
    receipts = serializers.CharField(required=False, help_text=_("Ricevute che hai conservato"))


class Verdict(serializers.Serializer):
    ok = serializers.BooleanField()
    faults = texts()
    reserves = texts()
    notes = texts()
    receipts = texts()
    entries = serializers.IntegerField()
    rows = serializers.IntegerField()
    documents = serializers.IntegerField()
    years = serializers.IntegerField()


@GROUP.get(f"{OPERATOR}/verification", Right.READ, _("Verifica catene, documenti e calcolo"), Verdict, takes=Receipts)
def verification(call: Call, vat: str) -> Any:
    return _verified(VerifyForm(call.values, vat=vat))


class SuppliedReturn(Receipts):
    file = File(help_text=_("Un file della comunicazione, o il suo zip."))


@GROUP.post(
    f"{OPERATOR}/verification",
    Right.READ,
    _("Verifica il registro, e confronta una comunicazione con i file sigillati"),
    Verdict,
    takes=SuppliedReturn,
    files=True,
)
def return_verification(call: Call, vat: str) -> Any:
    upload = call.values["file"]
    with upload.open() as stream:
        return _verified(VerifyForm(call.values, {"file": DjangoFile(stream, upload.name)}, vat=vat))


@GROUP.get(f"{YEAR}/submissions/<int:number>/bundle", Right.READ, _("Scarica il fascicolo come sigillato"), None)
def submission_bundle(call: Call, vat: str, year: int, number: int) -> FileResponse:
    return sealed_bundle(call.request, vat=vat, year=year, number=number)


def _verified(form: VerifyForm) -> Any:
    if not form.is_valid():
        raise Refused(Problem(str(text), field=name) for name, texts in form.errors.items() for text in texts)
    return verify_register(form.vat, supplied=form.supplied)
