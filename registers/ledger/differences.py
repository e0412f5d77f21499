"""A fact's values as people read them, and what differs between two revisions: for the log and previews."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from registers import formats
from registers.ledger.columns import MonthField
from registers.ledger.models import Fact


class Difference(NamedTuple):
    label: str
    before: str | None  # `None` where there was no earlier revision
    after: str


def shown_values(fact: Fact) -> dict[str, str]:
    """By label, without the key and without customers' personal data."""
    shown: dict[str, str] = {}
    for name in fact.columns():
        if name not in (*fact.KEY, *fact.PRIVATE):
            own = getattr(fact, f"shown_{name}", None)  # a model lays out its own JSON column
            shown |= own() if own else {str(capfirst(fact.field(name).verbose_name)): shown_value(fact, name)}
    return shown


def differences(before: Fact | None, after: Fact) -> list[Difference]:
    old = None if before is None or before.withdrawn or after.withdrawn else shown_values(before)
    return compared(old, shown_values(after))


def compared(old: dict[str, str] | None, new: dict[str, str]) -> list[Difference]:
    """Of two revisions' texts by label. With no earlier one, every value that the new one has."""
    if old is None:
        return [Difference(label, None, text) for label, text in new.items() if text != formats.NOTHING]
    pairs = ((label, old.get(label, formats.NOTHING), new.get(label, formats.NOTHING)) for label in {**old, **new})
    return [Difference(*pair) for pair in pairs if pair[1] != pair[2]]


def shown_value(fact: Fact, name: str) -> str:
    field, value = fact.field(name), getattr(fact, name)
    if value in (None, "", [], {}):
        return formats.NOTHING
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return _("sì") if value else _("no")
    if isinstance(value, Decimal):
        return formats.exact(value)
    if isinstance(value, datetime):
        return formats.moment(value)
    if isinstance(value, date):
        return formats.month_name(value) if isinstance(field, MonthField) else formats.day(value)
    return "; ".join(_leaves(value))


def _leaves(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from (f"{key}: {', '.join(_leaves(item))}" for key, item in value.items())
    elif isinstance(value, list):
        yield from (", ".join(_leaves(item)) for item in value)
    else:
        yield formats.NOTHING if value is None else str(value)
