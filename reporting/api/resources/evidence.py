"""Documents, and the auditor's findings."""

from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.documents.models import Attachment
from registers.evidence import attaching
from registers.evidence.serving import serve
from registers.evidence.subjects import subject_or_404
from registers.findings import operations, queries
from registers.findings.models import MAX_TEXT_CHARACTERS, FindingReply
from registers.ledger.models import Fact
from registers.pages.editing import latest_or_404
from reporting.api.facts import Revision
from reporting.api.fields import AsOf, File, Reason, Strict, Text, id_field, year_field
from reporting.api.operations import OPERATOR, Call, Group
from reporting.api.paging import Rows

GROUP = Group(_("Documenti e rilievi"))
_DOCUMENTS, _FINDINGS = f"{OPERATOR}/documents", f"{OPERATOR}/findings"


class About(Strict):
    year = year_field(required=False, allow_null=True)
    subject_table = Text(required=False, max_length=100, help_text=_("La tabella del valore, come nello storico."))
    subject_id = id_field(required=False, allow_null=True)


def _about(values: dict[str, Any], vat: str | None) -> dict[str, Any]:
    subject: Fact | None = None
    if values.get("subject_table") or values.get("subject_id"):
        subject = subject_or_404(vat, values.get("subject_table", ""), values.get("subject_id") or 0)
    return {"subject": subject, "year": values.get("year")}


class Document(Revision, About):
    name = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    note = Text()


class DocumentQuery(AsOf):
    year = year_field(required=False)


class NewDocument(About):
    file = File()
    note = Text(default="", max_length=500)


_LISTED = {"summary": _("I documenti conservati"), "gives": Document, "takes": DocumentQuery, "paged": True}
_ATTACHED = {"summary": _("Allega un documento"), "gives": Document, "takes": NewDocument, "files": True}


@GROUP.get("documents", Right.READ_SHARED, **_LISTED, name="shared_documents")
@GROUP.get(_DOCUMENTS, Right.READ, **_LISTED)
def documents(call: Call, vat: str | None = None) -> Rows:
    return Rows(attaching.documents(vat, **call.values))


@GROUP.post("documents", Right.ADMINISTER, **_ATTACHED, name="shared_document_attach")
@GROUP.post(_DOCUMENTS, Right.ENTER, **_ATTACHED)
def document_attach(call: Call, vat: str | None = None) -> Attachment:
    values = call.values
    return attaching.attach(vat, values["file"], author=call.author, note=values["note"], **_about(values, vat))


@GROUP.get("documents/<int:id>/file", Right.READ_SHARED, _("Scarica un documento"), None, name="shared_document_file")
@GROUP.get(f"{_DOCUMENTS}/<int:id>/file", Right.READ, _("Scarica un documento"), None)
def document_file(call: Call, id: int, vat: str | None = None) -> FileResponse:
    return serve(call.request, vat, get_object_or_404(Attachment.objects.of(vat), pk=id).sha256)


@GROUP.post(
    f"{_DOCUMENTS}/<int:id>/withdrawal", Right.ENTER, _("Toglie un documento dagli elenchi"), Document, takes=Reason
)
def document_withdraw(call: Call, vat: str, id: int) -> Attachment:
    attachment = latest_or_404(Attachment, vat, id)
    attaching.withdraw(attachment, author=call.author, **call.values)
    return attachment.history()[0]


class Said(Strict):
    text = serializers.CharField(max_length=MAX_TEXT_CHARACTERS)


class NewFinding(Said, About):
    title = serializers.CharField(max_length=200)


class Finding(Revision, NewFinding):
    number = serializers.IntegerField()
    state = serializers.ChoiceField(queries.State.values)


class FindingQuery(AsOf):
    state = serializers.ChoiceField(queries.State.values, required=False)
    year = year_field(required=False)


class Reply(Revision):
    number = serializers.IntegerField()
    kind = serializers.ChoiceField(FindingReply.Kind.values)
    text = Text()


class Closure(Strict):
    text = Text(default="", max_length=MAX_TEXT_CHARACTERS)


def _finding(vat: str, number: int) -> Any:
    return get_object_or_404(queries.findings(vat), number=number)


@GROUP.get(_FINDINGS, Right.READ, _("I rilievi del revisore"), Finding, takes=FindingQuery, paged=True)
def findings(call: Call, vat: str) -> Rows:
    filters = dict(call.values)
    return Rows(queries.findings(vat, filters.pop("as_of", None)).filter(**filters))


@GROUP.post(_FINDINGS, Right.AUDIT, _("Scrive un rilievo"), Finding, takes=NewFinding)
def finding_write(call: Call, vat: str) -> Any:
    words = {name: call.values[name] for name in ("title", "text")}
    return _finding(vat, operations.write_finding(vat, author=call.author, **words, **_about(call.values, vat)).number)


@GROUP.get(f"{_FINDINGS}/<int:number>/replies", Right.READ, _("Le risposte a un rilievo"), Reply, paged=True)
def finding_replies(call: Call, vat: str, number: int) -> Rows:
    return Rows(queries.replies_to(_finding(vat, number)))


@GROUP.post(f"{_FINDINGS}/<int:number>/answer", Right.ENTER, _("Risponde a un rilievo"), Reply, takes=Said)
def finding_answer(call: Call, vat: str, number: int) -> FindingReply:
    return operations.answer_finding(_finding(vat, number), author=call.author, **call.values)


@GROUP.post(f"{_FINDINGS}/<int:number>/follow-up", Right.AUDIT, _("Replica a una risposta"), Reply, takes=Said)
def finding_follow_up(call: Call, vat: str, number: int) -> FindingReply:
    return operations.follow_up_finding(_finding(vat, number), author=call.author, **call.values)


@GROUP.post(f"{_FINDINGS}/<int:number>/closure", Right.AUDIT, _("Chiude un rilievo"), Reply, takes=Closure)
def finding_close(call: Call, vat: str, number: int) -> FindingReply:
    return operations.close_finding(_finding(vat, number), author=call.author, **call.values)
