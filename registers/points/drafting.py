"""Gathers figures given month by month, from a file, the API or the invoices, into each point's year."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, Generic, TypeVar

from django.utils.translation import gettext as _

from registers.points.figures import MEASURES, NEVER_NEGATIVE, SEPARATOR, joined, written
from registers.points.models import Consumption

Origin = TypeVar("Origin")

_LIMIT, _MOST_DECIMALS = Decimal("1e14"), 24
_NO_FIGURES = SEPARATOR * (len(MEASURES) - 1)


class Unacceptable(ValueError):
    def __init__(self, message: str, field: str) -> None:
        super().__init__(message)
        self.field = field


class Drafts(Generic[Origin]):
    """A month is kept as one short text, since a city has 600,000 of them."""

    def __init__(self) -> None:
        self._years: dict[tuple[str | None, str, int], tuple[Origin, list[str]]] = {}

    def add(self, operator: str | None, code: str, month: date, figures: Mapping[str, Any], origin: Origin) -> bool:
        """False if it repeats what was already given. Raises `Unacceptable`."""
        given = [_checked(name, figures.get(name)) for name in MEASURES]
        key = (operator, code.upper(), month.year)
        if key not in self._years:
            self._years[key] = (origin, [_NO_FIGURES] * 12)
        months = self._years[key][1]
        earlier = months[month.month - 1]
        if earlier != _NO_FIGURES:
            pairs = list(zip(given, earlier.split(SEPARATOR), strict=True))
            if any(new and old and new != old for new, old in pairs):
                message = _(
                    "Questa utenza ha già un valore diverso per lo stesso mese: lascia una sola riga, "
                    "con il totale del mese comprese le rettifiche."
                )
                raise Unacceptable(message, "month")
            given = [new or old for new, old in pairs]
        months[month.month - 1] = SEPARATOR.join(given)
        return months[month.month - 1] != earlier

    def facts(self) -> Iterator[tuple[Consumption, Origin]]:
        """Each with the origin of its first figure. It empties the drafts as it goes."""
        for key in list(self._years):
            origin, months = self._years.pop(key)
            columns = map(joined, zip(*(month.split(SEPARATOR) for month in months), strict=True))
            figures = dict(zip(MEASURES, columns, strict=True))
            fact = Consumption(operator_id=key[0], code=key[1], year=key[2], **figures)
            fact.partial = True
            yield fact, origin


def _checked(name: str, figure: Decimal | None) -> str:
    if figure is None:
        return ""
    if figure < 0 and name in NEVER_NEGATIVE:
        raise Unacceptable(_("Potenza e portata non possono essere negative."), name)
    text = written(figure) if -_LIMIT < figure < _LIMIT else ""
    if not text or len(text.partition(".")[2]) > _MOST_DECIMALS:
        raise Unacceptable(_("Il numero ha troppe cifre: al massimo 14 prima della virgola e 24 dopo."), name)
    return text
