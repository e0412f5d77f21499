"""The API's own types: figures and months as text, and input that takes no unknown name."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from registers.evidence.forms import DocumentField
from registers.files.store import Upload
from registers.months import FIRST_YEAR, LAST_YEAR, from_iso_month, iso_month
from registers.pages.moments import parse_moment
from registers.recording import MAX_REASON_CHARACTERS
from registers.refusals import Refused

_FIGURE = r"^-?[0-9]{1,14}(\.[0-9]{1,24})?$"
_MONTH = r"^(199|20[0-9])[0-9]-(0[1-9]|1[0-2])$"
LARGEST_ID = 2**63 - 1


@extend_schema_field({"type": "string", "format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "example": "1234.56"})
class Figure(serializers.Field):
    """A JSON number is refused: the sender's library may already have made a float of it."""

    def to_internal_value(self, data: Any) -> Decimal:
        if not (isinstance(data, str) and re.fullmatch(_FIGURE, data)):
            message = _('Scrivi il numero come testo, con il punto e al massimo 14 cifre intere e 24 decimali: "12.5".')
            raise serializers.ValidationError(message)
        return Decimal(data)

    def to_representation(self, value: Decimal | str) -> str:
        return value if isinstance(value, str) else f"{value:f}"


class FigureText(Figure):
    """Within a JSON column, which keeps it as text."""

    def to_internal_value(self, data: Any) -> Any:
        return f"{super().to_internal_value(data):f}"


@extend_schema_field({"type": "string", "pattern": _MONTH, "example": "2026-10"})
class Month(serializers.Field):
    def to_internal_value(self, data: Any) -> date:
        if not (isinstance(data, str) and re.fullmatch(_MONTH, data)):
            raise serializers.ValidationError(_("Scrivi il mese come 2025-01."))
        return from_iso_month(data)

    def to_representation(self, value: date | str) -> str:
        return value if isinstance(value, str) else iso_month(value)


@extend_schema_field({"type": "string", "format": "date-time"})
class Moment(serializers.Field):
    def to_internal_value(self, data: Any) -> datetime:
        try:
            return parse_moment(str(data))
        except Refused as refusal:
            raise serializers.ValidationError(str(refusal)) from None


@extend_schema_field({"type": "string", "format": "binary"})
class File(serializers.Field):
    def to_internal_value(self, data: Any) -> Upload:
        try:
            upload = DocumentField(allow_empty_file=True).clean(data)
        except ValidationError:
            upload = None
        if upload is None:
            raise serializers.ValidationError(_("Invia un file, con il suo nome, come multipart/form-data."))
        return upload


class Text(serializers.CharField):
    """May be empty."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_blank=True, **options)


def texts() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


def some(item: Any, most: int) -> serializers.Field:
    return item(many=True, min_length=1, max_length=most)


def year_field(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=FIRST_YEAR, max_value=LAST_YEAR, **options)


def id_field(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=LARGEST_ID, **options)


def reason_field() -> serializers.CharField:
    explained = gettext_lazy("Necessario se cambi un valore già registrato. Resta nello storico.")
    return Text(default="", max_length=MAX_REASON_CHARACTERS, help_text=explained)


class Strict(serializers.Serializer):
    """A misspelt filter or column would otherwise be dropped in silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            message = _("Nome sconosciuto. Sono ammessi: %(names)s.") % {"names": ", ".join(self.fields) or "–"}
            raise serializers.ValidationError({name[:60]: [message] for name in unknown[:20]}, "unknown")
        return super().to_internal_value(data)


class AsOf(Strict):
    as_of = Moment(required=False, help_text=gettext_lazy("Il registro com’era in quel momento."))


class Reason(Strict):
    reason = reason_field()
