"""One kind of fact as a resource: list, history, record and withdraw."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db import models
from django.shortcuts import get_object_or_404
from django.utils.text import capfirst, format_lazy
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.utils.field_mapping import get_field_kwargs

from registers.access.rights import Right
from registers.ledger.columns import ExactField, MonthField
from registers.ledger.models import Fact
from registers.months import months_of
from registers.recording import Outcome, record, rehearsal
from registers.refusals import Refused
from reporting.api.errors import MAX_ERRORS, Error, body
from reporting.api.fields import AsOf, Figure, Month, Reason, Strict, Text, id_field, some, texts, year_field
from reporting.api.operations import OPERATOR, Call, Group, Shape
from reporting.api.paging import Rows

MAX_ROWS = 10_000
_FIELDS: dict[type, Any] = {
    ExactField: Figure,
    MonthField: Month,
    models.DateField: serializers.DateField,
    models.BooleanField: serializers.BooleanField,
    models.IntegerField: serializers.IntegerField,
    models.CharField: serializers.CharField,
    models.TextField: serializers.CharField,
}


class Revision(Strict):
    id = serializers.IntegerField(read_only=True)
    withdrawn = serializers.BooleanField(read_only=True)
    recorded_at = serializers.DateTimeField(read_only=True, source="entry.recorded_at")
    recorded_by = serializers.CharField(read_only=True, source="entry.author")
    recorded_because = Text(read_only=True, source="entry.reason")


class Written(Reason):
    dry_run = serializers.BooleanField(default=False, help_text=_("Controlla e confronta, senza registrare."))


class RecordedRow(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True)
    status = serializers.ChoiceField(["new", "changed", "unchanged"])


class Recorded(serializers.Serializer):
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    rows = RecordedRow(many=True)
    receipts = texts()
    doubts = Error(many=True, help_text=_("Le cifre insolite: sono registrate, e il dubbio resta aperto."))


def recorded(outcome: Outcome, sent: list[Fact] | None = None, *, kept: bool = True) -> dict[str, Any]:
    """`rows` follows the order of `sent`."""
    changes = {(type(change.fact), change.fact.key): change for change in outcome.changes}
    rows = []
    for fact, status, before in outcome.changes if sent is None else (changes[type(f), f.key] for f in sent):
        stored = before if status == "unchanged" else fact if kept else None
        rows.append({"id": stored and stored.pk, "status": status})
    counts = {status: outcome.counts()[status] for status in ("new", "changed", "unchanged")}
    doubts = body([question.problem() for question in outcome.questions()[:MAX_ERRORS]])["errors"]
    return {**counts, "rows": rows, "receipts": [entry.receipt for entry in outcome.entries if kept], "doubts": doubts}


def write(call: Call, facts: list[Fact]) -> dict[str, Any]:
    """For a body that extends `Written`."""
    if not call.values["dry_run"]:
        return recorded(record(facts, author=call.author, reason=call.values["reason"]), facts)
    with rehearsal(facts) as outcome:
        if outcome.problems:
            raise Refused(outcome.problems)
        return recorded(outcome, facts, kept=False)


def field_for(column: "models.Field[Any, Any]", **overrides: Any) -> serializers.Field:
    """Only the type and its bounds: `record` checks the rest, for the API as for every other way in."""
    kind = next(_FIELDS[parent] for parent in type(column).__mro__ if parent in _FIELDS)
    options = get_field_kwargs(column.name, column)
    kept = ("label", "help_text", "required", "allow_null", "allow_blank", "choices")
    if "choices" in options:
        kind = serializers.ChoiceField
    elif kind in (serializers.CharField, serializers.IntegerField):
        kept += ("max_length", "min_value", "max_value")  # type: ignore[assignment]
    return kind(**{**{name: options[name] for name in kept if name in options}, **overrides})


@dataclass(frozen=True)
class Facts:
    """`columns` are named one by one, so that a column added to the model is not published by accident."""

    slug: str
    model: type[Fact]
    columns: str
    written_with: Right | None = None  # `None`: only through an operation of its own
    nested: dict[str, serializers.Field] = field(default_factory=dict)  # the JSON columns

    @property
    def route(self) -> str:
        return self.slug if self.model.CHAIN == "shared" else f"{OPERATOR}/{self.slug}"

    @cached_property
    def row(self) -> Shape:
        fields = {name: self.nested.get(name) or field_for(self.model.field(name)) for name in self.columns.split()}
        explained = _("L’id della revisione che stai correggendo, 0 se il dato è nuovo: evita di coprire un collega.")
        seen = id_field(write_only=True, required=False, help_text=explained)
        return type(self.model.__name__, (Revision,), {**fields, "seen": seen})

    def _filters(self) -> Shape:
        keys = (name for name in self.model.KEY if name in self.columns.split())
        fields = {name: field_for(self.model.field(name), required=False, allow_null=False) for name in keys}
        if "month" in fields:
            fields["year"] = year_field(required=False)
        return type(f"{self.model.__name__}Filters", (AsOf,), fields)

    def declare(self, group: Group) -> None:
        reader = Right.READ_SHARED if self.model.CHAIN == "shared" else Right.READ
        listed, revisions = _("{facts}: i valori in vigore"), _("{facts}: tutte le revisioni di un valore")
        self._add(group.get, "", reader, listed, self.list, gives=self.row, takes=self._filters(), paged=True)
        self._add(group.get, "/<int:id>/history", reader, revisions, self.history, gives=self.row, paged=True)
        if right := self.written_with:
            rows = type(f"{self.model.__name__}Rows", (Written,), {"rows": some(self.row, MAX_ROWS)})
            written = _("{facts}: registra o correggi, tutto o niente")
            self._add(group.post, "", right, written, self.record, gives=Recorded, takes=rows)
            self.declare_withdrawal(group, right)

    def declare_withdrawal(self, group: Group, right: Right) -> None:
        text = _("{facts}: annulla un valore")
        self._add(group.post, "/<int:id>/withdrawal", right, text, self.withdraw, gives=Recorded, takes=Written)

    def _add(self, method: Any, suffix: str, right: Right, text: Any, handler: Any, **options: Any) -> None:
        summary = format_lazy(text, facts=capfirst(self.model._meta.verbose_name_plural))
        name = f"{self.slug.replace('-', '_')}_{handler.__name__}"
        method(self.route + suffix, right, summary, name=name, **options)(handler)

    def list(self, call: Call, vat: str | None = None) -> Rows:
        filters = dict(call.values)
        rows = self.model.objects.current(vat, filters.pop("as_of", None))
        if "year" in filters and "year" not in self.model.KEY:
            filters["month__in"] = months_of(filters.pop("year"))
        return Rows(rows.filter(**filters).select_related("entry").order_by(*self.model.KEY))

    def history(self, call: Call, id: int, vat: str | None = None) -> Rows:
        return Rows(self.stored(id, vat).history())

    def record(self, call: Call, vat: str | None = None) -> dict[str, Any]:
        facts = []
        for index, values in enumerate(call.values["rows"]):
            fact = self.model(operator_id=vat, **{name: value for name, value in values.items() if name != "seen"})
            fact.seen, fact.place = values.get("seen"), f"rows[{index}]"
            facts.append(fact)
        return write(call, facts)

    def withdraw(self, call: Call, id: int, vat: str | None = None) -> dict[str, Any]:
        return write(call, [self.stored(id, vat).withdrawal()])

    def stored(self, id: int, vat: str | None) -> Any:
        return get_object_or_404(self.model.objects.of(vat), pk=id)
