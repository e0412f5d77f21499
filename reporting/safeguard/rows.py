"""A contract's monthly table as text, the same on a page and in a PDF."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.formats import month_name, number
from tariffs.contracts.models import Term
from tariffs.contracts.monthly import Row, Table
from tariffs.method.arithmetic import round_half_up
from tariffs.method.formula import parse
from tariffs.method.series import SERIES

MOST_PLACES, SIGNIFICANT_DIGITS = 6, 7


class ShownRow(NamedTuple):
    symbol: str
    note: str
    unit: str
    texts: list[str]  # one a month, or a single one for all
    is_charge: bool = False
    term: str = ""  # its name, if the row is a term


def places_for(values: Iterable[Decimal | None]) -> int:
    """The decimals that a row of figures needs, within what twelve columns can hold."""
    known = [value for value in values if value]
    most = max(min(MOST_PLACES, SIGNIFICANT_DIGITS - 1 - max((value.adjusted() for value in known), default=0)), 2)
    return next(
        places
        for places in range(most + 1)
        if all(round_half_up(value, places) == round_half_up(value, most) for value in known)
    )


def texts(values: Sequence[Decimal | None], places: int | None = None) -> list[str]:
    places = places_for(values) if places is None else places
    return [number(value, places) for value in values]


def shown(row: Row, note: str = "") -> ShownRow:
    reading = {"trimestrale": _("letto a inizio trimestre"), "annuale": _("letto a inizio anno")}
    single = row.is_constant and not row.is_charge
    return ShownRow(
        row.symbol,
        note or ("" if row.is_term or row.periods_back else reading.get(row.frequency, "")),
        row.unit,
        [number(row.values[0])] if single else texts(row.values),
        row.is_charge,
        row.name if row.is_term else "",
    )


def is_number(formula: str) -> bool:
    return isinstance(parse(formula), Decimal)


def timing(formula: str, frequency: str, start: date | None, initial_value: Decimal | None = None) -> str:
    parts = [_("valore fisso") if is_number(formula) else str(Term.Frequency(frequency).label)]
    if start:
        parts.append(_("da %(month)s") % {"month": month_name(start)})
    if initial_value is not None:
        parts.append(_("valore iniziale %(value)s") % {"value": number(initial_value)})
    return ", ".join(parts)


def register_meaning(name: str) -> str:
    """Empty for a name that the register does not give."""
    return _("Costo evitato") if name == "CE" else _(SERIES[name].label) if name in SERIES else ""


def changed_by_cap(plain: Table, capped: Table) -> tuple[Row, ...]:
    """The rows of `capped` that Art. 7.2 moves."""
    unchanged = set(plain.rows)
    return tuple(row for row in capped.rows if row not in unchanged)


def raised_by_cap(plain: Table, moved: Iterable[Row]) -> str:
    """A warning about the charges that the ceiling raises in some month; empty if there are none."""

    def rises(row: Row) -> bool:
        pairs = zip(plain.term(row.name).values, row.values, strict=True)
        return any(old is not None and new is not None and new > old for old, new in pairs)

    warning = _(
        "In qualche mese il tetto al gas alza il prezzo di %(names)s invece di abbassarlo, e R′ supera i ricavi ai "
        "vecchi prezzi. Accade a un prezzo concatenato che parte da un valore iniziale senza tetto: controllalo."
    )
    names = [row.name for row in moved if row.is_charge and rises(row)]
    return warning % {"names": ", ".join(names)} if names else ""
