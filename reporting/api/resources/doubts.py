"""The figures that look off by orders of magnitude, and their confirmation."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from reporting.api.facts import MAX_ROWS, Recorded, recorded
from reporting.api.fields import Reason
from reporting.api.operations import YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.doubts import operations

GROUP = Group(_("Cifre da controllare"))


class Doubt(serializers.Serializer):
    mark = serializers.CharField(source="doubt.mark")
    code = serializers.CharField(source="doubt.code")
    table = serializers.CharField(source="doubt.table")
    subject = serializers.CharField(source="doubt.subject")
    text = serializers.CharField(source="doubt.text")
    confirmed_by = serializers.CharField(source="confirmed.entry.author", allow_null=True)
    confirmed_at = serializers.DateTimeField(source="confirmed.entry.recorded_at", allow_null=True)


class Marks(Reason):
    marks = serializers.ListField(child=serializers.CharField(max_length=32), min_length=1, max_length=MAX_ROWS)


@GROUP.get(f"{YEAR}/doubts", Right.READ, _("I dubbi dell’anno, prima quelli aperti"), Doubt, paged=True)
def doubts(call: Call, vat: str, year: int) -> Rows:
    return Rows(operations.standings(vat, year))


@GROUP.post(f"{YEAR}/doubts/confirmation", Right.ENTER, _("Conferma che le cifre sono giuste"), Recorded, takes=Marks)
def doubts_confirm(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(operations.confirm(vat, year, author=call.author, **call.values))


@GROUP.post(f"{YEAR}/doubts/reopening", Right.ENTER, _("Ritira delle conferme"), Recorded, takes=Marks)
def doubts_reopen(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(operations.reopen(vat, author=call.author, **call.values))
