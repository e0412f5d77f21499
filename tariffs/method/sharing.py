"""Works out once what many cells share, and carries on past a missing input so that one pass names them all."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast, overload

from tariffs.method.trace import Gap, Incomplete

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")
Method = TypeVar("Method", bound=Callable[..., Any])


class Sharing:
    def __init__(self) -> None:
        self.outcomes: dict[tuple[Any, ...], tuple[Any, tuple[Gap, ...] | None]] = {}


def shared(work: Method) -> Method:
    """For a method of a `Sharing`: the same arguments give the same object, or the same `Incomplete`."""

    @wraps(work)
    def once(self: Sharing, *arguments: Any) -> Any:
        outcome = self.outcomes.get((work, arguments))
        if outcome is None:
            try:
                outcome = work(self, *arguments), None
            except Incomplete as lack:
                outcome = None, lack.gaps
            self.outcomes[work, arguments] = outcome
        if outcome[1] is not None:
            raise Incomplete(*outcome[1])
        return outcome[0]

    return cast(Method, once)


def attempt(gaps: list[Gap], work: Callable[..., A], *arguments: Any) -> A | None:
    """`None` where an input lacks, which is added to `gaps`."""
    try:
        return work(*arguments)
    except Incomplete as lack:
        gaps += lack.gaps
        return None


@overload
def together(first: Callable[[], A], second: Callable[[], B], /) -> tuple[A, B]: ...
@overload
def together(first: Callable[[], A], second: Callable[[], B], third: Callable[[], C], /) -> tuple[A, B, C]: ...
def together(*parts: Callable[[], Any]) -> Any:
    """Every result, or `Incomplete` with all that they lack."""
    found = []
    gaps: list[Gap] = []
    for part in parts:
        try:
            found.append(part())
        except Incomplete as lack:
            gaps += lack.gaps
    if gaps:
        raise Incomplete(*gaps)
    return found
