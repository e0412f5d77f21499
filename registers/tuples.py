"""Lets a named tuple gain fields and still unpack as it did, like `os.stat_result`."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

Named = TypeVar("Named", bound=type[tuple[Any, ...]])


def unpacks_to(count: int) -> Callable[[Named], Named]:
    """Unpacking, iterating and `len` see the first `count` fields. The later ones are read by name, or by `row[:]`.

    Equality, hashing, `_replace`, `_asdict`, copies and pickles take every field.
    """

    def narrowed(named: Any) -> Any:
        named.__iter__ = lambda self: iter(self[:count])
        named.__len__ = lambda self: count
        named.__getnewargs__ = lambda self: self[:]
        named._asdict = lambda self: dict(zip(self._fields, self[:], strict=True))
        named._make = classmethod(_make)
        named._replace = named.__replace__ = _replace
        return named

    return narrowed


def _make(named: Any, values: Iterable[Any]) -> Any:
    return named(*(values[:] if isinstance(values, named) else values))


def _replace(row: Any, /, **changes: Any) -> Any:
    changed = tuple.__new__(type(row), map(changes.pop, row._fields, row[:]))
    if changes:
        raise ValueError(f"Got unexpected field names: {list(changes)!r}")
    return changed
