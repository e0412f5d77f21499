"""What routes are made of."""

from datetime import date

from django.urls import register_converter

from registers.months import from_iso_month, iso_month

OPERATOR = "esercenti/<vat:vat>/"
YEAR = f"{OPERATOR}<year:year>/"


class _Vat:
    regex = "[0-9]{11}"

    def to_python(self, text: str) -> str:
        return text

    def to_url(self, value: object) -> str:
        return str(value)


class _Year(_Vat):
    regex = "(?:199|20[0-9])[0-9]"

    def to_python(self, text: str) -> int:  # type: ignore[override]
        return int(text)


class _Month:
    regex = f"{_Year.regex}-[0-9]{{2}}"

    def to_python(self, text: str) -> date:
        return from_iso_month(text)

    def to_url(self, value: date | str) -> str:
        return value if isinstance(value, str) else iso_month(value)


register_converter(_Vat, "vat")
register_converter(_Year, "year")
register_converter(_Month, "month")
