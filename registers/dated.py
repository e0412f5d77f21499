"""Attributes that hold from a month onwards."""

from collections.abc import Iterable
from datetime import date
from typing import Protocol, TypeVar


class Dated(Protocol):
    @property
    def valid_from(self) -> date | None: ...


class Bounded(Dated, Protocol):
    @property
    def valid_to(self) -> date | None: ...


D = TypeVar("D", bound=Dated)
B = TypeVar("B", bound=Bounded)


def start_of(version: Dated) -> date:
    return version.valid_from or date.min


def in_force(versions: Iterable[D], month: date) -> D | None:
    """The version with the latest start not after `month`. No start means always."""
    found = None
    for version in versions:
        if start_of(version) <= month and (found is None or start_of(version) > start_of(found)):
            found = version
    return found


def in_service(versions: Iterable[B], month: date) -> B | None:
    version = in_force(versions, month)
    return version if version and (version.valid_to is None or month <= version.valid_to) else None
