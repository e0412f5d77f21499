"""Form fields that take figures and months as people type them."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers import formats
from registers.ledger.columns import valid_month


def _bare(text: str) -> str:
    return re.sub(r"[\s€']", "", text).replace("−", "-")


def _signs() -> tuple[str, str]:
    return (",", ".") if formats.decimal_comma() else (".", ",")


def two_readings(text: str) -> tuple[str, str] | None:
    """An ambiguous text written plainly, as a whole number and as a fraction."""
    bare, (point, group) = _bare(text), _signs()
    if re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}[{group}][0-9]{{3}}", bare):
        return bare.replace(group, ""), bare.replace(group, point)
    return None


def parse_typed(text: str) -> Decimal:
    """Either decimal sign. `1.234` in Italian, like `1,234` in English, could mean two things and is refused."""
    bare, (point, group) = _bare(text), _signs()
    if both := two_readings(text):
        message = _("«%(text)s» è ambiguo: scrivi %(whole)s oppure %(fraction)s.")
        raise ValidationError(message % {"text": text, "whole": both[0], "fraction": both[1]})
    for decimal, thousands in ((point, group), (group, point)):
        whole = rf"([0-9]+|[1-9][0-9]{{0,2}}([{thousands}][0-9]{{3}})+)"
        if len(bare) < 60 and re.fullmatch(rf"[+-]?({whole}([{decimal}][0-9]+)?|[{decimal}][0-9]+)", bare):
            return Decimal(bare.replace(thousands, "").replace(decimal, "."))
    raise ValidationError(_("«%(text)s» non è un numero.") % {"text": text[:60]})


class NumberField(forms.DecimalField):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "figure", "autocomplete": "off"})

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_digits": 38, "decimal_places": 24, **options})

    def prepare_value(self, value: Any) -> Any:
        return formats.typed(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, Decimal):
            return value
        return parse_typed(str(value).strip()) if str(value or "").strip() else None


class MonthField(forms.Field):
    widget = forms.TextInput(attrs={"placeholder": gettext_lazy("MM/AAAA"), "class": "short", "autocomplete": "off"})
    default_validators = [valid_month]

    def prepare_value(self, value: Any) -> Any:
        return f"{value:%m/%Y}" if isinstance(value, date) else value

    def to_python(self, value: Any) -> date | None:
        if isinstance(value, date) or not str(value or "").strip():
            return value if isinstance(value, date) else None
        for pattern in (r"(?P<m>[0-9]{1,2})[-/. ](?P<y>[0-9]{4})", r"(?P<y>[0-9]{4})[-/. ](?P<m>[0-9]{1,2})"):
            if (match := re.fullmatch(pattern, value.strip())) and 1 <= int(match["m"]) <= 12 and int(match["y"]):
                return date(int(match["y"]), int(match["m"]), 1)
        raise ValidationError(_("Scrivi il mese come 01/2025."))


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date", "class": "short"}, format="%Y-%m-%d")
