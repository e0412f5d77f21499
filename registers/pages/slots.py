"""What a grid is made of, and the edits that the browser sends for it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from registers.ledger.models import Fact
from registers.refusals import Refused
from registers.tuples import unpacks_to


class Figure(NamedTuple):
    """A decimal column of the fact. A slot needs all its figures, or none."""

    column: str
    label: str
    places: int = 0  # shown with at least these decimals, and never rounded


class Shown(NamedTuple):
    """A read-only cell."""

    text: str
    url: str = ""
    negative: bool = False


@unpacks_to(3)
class Edit(NamedTuple):
    texts: list[str]
    seen: int
    confirmed: bool
    pasted: bool = False


@dataclass
class Slot:
    fixed: dict[str, Any]  # the fact's key, and any other column that is not typed
    label: str
    usual: Sequence[Decimal | None] = ()  # ignored, like `Grid.quotient`: the doubts come from `record`
    stored: Fact | None = field(default=None, init=False)
    edit: Edit | None = field(default=None, init=False)
    errors: list[str] = field(default_factory=list, init=False)
    doubts: list[str] = field(default_factory=list, init=False)
    conflict: str = field(default="", init=False)
    key: str = field(default="", init=False)
    boxes: list[tuple[str, str]] = field(default_factory=list, init=False)  # each figure's label and text


@dataclass
class Row:
    labels: Sequence[str]
    slots: Sequence[Slot | None]  # `None` where nothing can be entered
    results: Sequence[Shown] = ()
    spare: bool = False  # seldom needed: hidden until the user asks
    focus: bool = False

    @property
    def noted(self) -> list[Slot]:
        return [slot for slot in self.slots if slot and (slot.errors or slot.doubts or slot.conflict)]

    @property
    def hidden(self) -> bool:
        return self.spare and not any(slot and (slot.edit or slot.stored) for slot in self.slots)


def read_edits(text: str, figures: int) -> dict[str, Edit]:
    try:
        edits = {
            key: Edit(
                [box.strip() for box in sent["texts"]],
                int(sent["seen"]),
                sent.get("confirmed") is True,
                sent.get("pasted") is True,
            )
            for key, sent in json.loads(text).items()
        }
        "".join(part for key, edit in edits.items() for part in (key, *edit.texts)).encode()
        if all(len(edit.texts) == figures for edit in edits.values()):
            return edits
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        pass
    raise Refused(_("La tabella non è arrivata intera: ricarica la pagina, con JavaScript attivo, e riprova."))
