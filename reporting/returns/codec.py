"""The method's plain values as JSON and back, led by their annotations. Reading builds nothing but those types."""

import dataclasses
import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from registers.months import FIRST_YEAR, LAST_YEAR
from tariffs.method.market import Market, Schedule

_FIGURE = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,80})?")
MAX_TEXT_CHARACTERS = 10_000

Reader = Callable[[Any], Any]


class Malformed(ValueError):
    """Its arguments are the way to the value."""


def written(value: Any) -> Any:
    """A record is an object, and a mapping a list of pairs, since its keys are not always text."""
    if isinstance(value, Market):
        return written(list(value))
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    kind: Any = type(value)
    if _is_record(kind):
        return {name: written(getattr(value, name)) for name in _columns(kind)}
    if isinstance(value, dict):
        return written(list(value.items()))
    if isinstance(value, list | tuple | set | frozenset):
        return list(map(written, sorted(value) if isinstance(value, set | frozenset) else value))
    return value


def _is_record(kind: Any) -> bool:
    return hasattr(kind, "_fields") or dataclasses.is_dataclass(kind)


@cache
def _columns(record: Any) -> dict[str, Any]:
    names = getattr(record, "_fields", None) or [field.name for field in dataclasses.fields(record) if field.init]
    hints = get_type_hints(record)
    return {name: hints[name] for name in names}


@cache
def reader(kind: Any) -> Reader:
    """A column that an earlier release did not write takes its default; one that a later release added is refused."""
    origin, parts = get_origin(kind), get_args(kind)
    if kind is Market:
        return lambda data: Market(reader(list[Schedule])(data))
    if origin in (Union, UnionType):
        [inner] = (reader(part) for part in parts if part is not NoneType)
        return lambda data: None if data is None else inner(data)
    if origin is Literal:
        return lambda data: _checked(data, data in parts)
    if origin is dict:
        return lambda data: dict(reader(list[tuple[parts]])(data))  # type: ignore[valid-type]
    if origin is tuple and ... not in parts:
        readers = list(map(reader, parts))
        return lambda data: tuple(read(item) for read, item in zip(readers, _list(data), strict=True))
    if origin in (list, tuple, set, frozenset):
        return lambda data: origin(map(reader(parts[0]), _list(data)))
    return _record_reader(kind) if _is_record(kind) else _PLAIN[kind]


def _record_reader(record: Any) -> Reader:
    readers = {name: reader(kind) for name, kind in _columns(record).items()}

    def read(data: Any) -> Any:
        values = {}
        for name, value in _checked(data, isinstance(data, dict)).items():
            try:
                values[name] = readers[name](value)
            except (KeyError, TypeError, ValueError) as error:
                raise Malformed(name[:60], *(error.args if isinstance(error, Malformed) else ())) from None
        return record(**values)

    return read


def _checked(data: Any, holds: object) -> Any:
    if not holds:
        raise Malformed
    return data


def _list(data: Any) -> list[Any]:
    return _checked(data, isinstance(data, list))


def _text(data: Any) -> str:
    _checked(data, isinstance(data, str) and len(data) <= MAX_TEXT_CHARACTERS and "\0" not in data).encode()
    return data


def _date(data: Any) -> date:
    day = date.fromisoformat(data)
    return _checked(day, FIRST_YEAR <= day.year <= LAST_YEAR)


_PLAIN: dict[Any, Reader] = {
    str: _text,
    date: _date,
    bool: lambda data: _checked(data, isinstance(data, bool)),
    int: lambda data: _checked(data, type(data) is int and abs(data) < 2**63),
    Decimal: lambda data: Decimal(_checked(data, _FIGURE.fullmatch(data))),
}
