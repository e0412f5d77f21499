"""The formula language as workbook formulas, for rule sets and for contracts alike."""

from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from django.utils.translation import gettext as _

from reporting.exports.register.sheets import Row, Sheet
from reporting.exports.tables import Column, Formula, Given, Value
from tariffs.method.formula import COMPARISONS, Chain, Name, Node

When = TypeVar("When")
NO_VALUE = "NA()"  # for a name that has none, in a branch that `se` does not take
_LONGEST = 8000  # Excel stops at 8,192 characters
_FUNCTIONS = {"min": "MIN", "max": "MAX", "arrotonda": "ROUND", "se": "IF"}


def translated(
    node: Node, address: Callable[[str, When], str], when: When, earlier: Callable[[When], When] = lambda when: when
) -> str:
    """`address` gives the cell that holds a name, and `earlier` the moment that `prec` reads. No user's text passes."""

    def text(part: Node, now: When, bare: bool = False) -> str:
        if isinstance(part, Decimal):
            return f"{part:f}"
        if isinstance(part, Name):
            return address(part.text, now)
        if isinstance(part, Chain):
            chain = text(part.first, now) + "".join(sign + text(operand, now) for sign, operand in part.rest)
            # As a number, since MIN and MAX skip a cell that holds TRUE.
            return f"IF({chain},1,0)" if part.rest[0][0] in COMPARISONS else chain if bare else f"({chain})"
        if part.function == "prec":
            return text(part.arguments[0], earlier(now), bare)
        return f"{_FUNCTIONS[part.function]}({','.join(text(argument, now, True) for argument in part.arguments)})"

    return text(node, when, True)


class TermSheet(Sheet):
    """A row for each named value. One that is the same for several cells stands once."""

    def __init__(self, title: str, caption: str, places: list[Column]) -> None:
        columns = [
            *places,
            Column("name", _("Voce")),
            Column.number("value", _("Valore")),
            Column("unit", _("Unità")),
            Column("formula", _("Formula"), wide=True),
        ]
        super().__init__(title, caption, columns)
        self._rows: dict[tuple[object, ...], Row] = {}

    def term(self, owner: object, name: str, live: str | None, value: Decimal, **labels: str) -> str:
        """How a formula reads it. `live` is `None` for a given value; a label that cells differ in is left empty."""
        key = (owner, name, value if live is None else live)
        if key in self._rows:
            cells = self.rows[self._rows[key].place]
            for place in (self.places[label] for label, text in labels.items() if cells[self.places[label]] != text):
                cells[place] = None
        else:
            figure: Value = Given(value) if live is None or len(live) > _LONGEST else Formula(live, value)
            self._rows[key] = self.add(name=name, value=figure, **labels)
        address = self._rows[key].link("value").text
        return address if live else f"IF(ISNUMBER({address}),{address},{NO_VALUE})"  # a deleted value is not zero
