"""One line of the closing checklist."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tariffs.method.trace import Gap

# "blocking" stops the seal; "acknowledge" lets it through on the manager's word; "listed" is there to be read.
State = Literal["passed", "listed", "acknowledge", "blocking"]


class Item(NamedTuple):
    text: str
    gap: Gap | None = None  # what to enter, where that settles it


@dataclass(frozen=True)
class Check:
    code: str
    state: State
    title: str
    text: str
    items: Sequence[Item] = ()
