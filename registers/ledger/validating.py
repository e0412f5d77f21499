"""Checks the columns of many rows, each different value once."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import DecimalValidator

from registers.ledger.blocks import column
from registers.ledger.models import Fact

_MOST_REMEMBERED = 50_000  # values of one column
_PLAIN = {str, int, bool, date, type(None)}
_SHORT = 14  # digits on either side of the point
_is_short = re.compile(rf"-?[0-9]{{1,{_SHORT}}}(\.[0-9]{{1,{_SHORT}}})?").fullmatch
_SHAPE = str.maketrans("123456789", "000000000")  # a column has few shapes, however many its figures


def is_text(value: object) -> bool:
    """False for what PostgreSQL cannot hold: a NUL or half a surrogate pair, at any depth."""
    if isinstance(value, str):
        return value.isprintable() or not any(c == "\0" or "\ud800" <= c <= "\udfff" for c in value)
    if isinstance(value, dict):
        return all(map(is_text, value.items()))
    return all(map(is_text, value)) if isinstance(value, list | tuple) else True


class Sieve:
    """Lets through the rows of one kind that `clean_fields` would accept and leave as they are."""

    def __init__(self, model: type[Fact]) -> None:
        fields = map(model.field, model.columns())
        self._columns: list[tuple[str, Any, bool, dict[Any, type]]] = [
            (field.attname, field, _takes_any_short_figure(field), {}) for field in fields
        ]

    def passes(self, fact: Fact) -> bool:
        for name, field, is_figure, accepted in self._columns:
            value = getattr(fact, name)
            kind = type(value)
            if kind in _PLAIN:
                if accepted.get(value) is kind:
                    continue
            elif is_figure and kind is Decimal and _is_short(str(value)):
                continue
            if not _stays(field, value, fact):
                return False
            if kind in _PLAIN and len(accepted) < _MOST_REMEMBERED:
                accepted[value] = kind
        return True

    def passes_all(self, facts: Sequence[Fact]) -> bool:
        """The same by column. False also where it cannot tell so quickly."""
        first = facts[0]
        for name, field, is_figure, _accepted in self._columns:
            values = column(facts, name)
            kinds = set(map(type, values))
            if is_figure and kinds == {Decimal}:
                passes = all(map(_is_short, set(" ".join(map(str, values)).translate(_SHAPE).split())))
            else:
                passes = len(kinds) == 1 and kinds < _PLAIN and all(_stays(field, own, first) for own in set(values))
            if not passes:
                return False
        return True


def _takes_any_short_figure(field: Any) -> bool:
    only_digits = [type(validator) for validator in field.validators] == [DecimalValidator] and not field.choices
    return only_digits and min(field.decimal_places, field.max_digits - field.decimal_places) >= _SHORT


def _stays(field: Any, value: Any, fact: Fact) -> bool:
    try:
        return is_text(value) and ((field.blank and value in field.empty_values) or field.clean(value, fact) is value)
    except ValidationError:
        return False
