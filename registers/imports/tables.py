"""How a table is described: its columns, and what its rows become."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from django.utils.translation import gettext_lazy as _

from registers.imports.cells import label_key
from registers.imports.sheets import Place, Sheet
from registers.ledger.models import Fact

if TYPE_CHECKING:
    from registers.imports.batch import Batch

Kind = Literal["text", "code", "vat", "number", "year", "month", "day", "flag", "choice"]

ONE = Decimal(1)
# The other units in which a column may come, and what one of each is worth.
_MULTIPLES = {
    "MWh": {"kWh": Decimal("0.001"), "GWh": Decimal(1000)},
    "kWh": {"MWh": Decimal(1000)},
    "kW": {"MW": Decimal(1000)},
    "m3": {"mc": ONE},
    "m3/h": {"mc/h": ONE, "l/h": Decimal("0.001")},
    "MW": {"kW": Decimal("0.001")},
    "GJ/Smc": {"MJ/Smc": Decimal("0.001")},
    "kg/MWh": {"g/kWh": ONE, "kg CO2/MWh": ONE},
}


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: Kind
    field: str  # its key in `Row.values`: for a table of facts, the model's field
    aliases: Sequence[str] = ()
    required: bool = True  # must be in the header; if not, its cells may be empty too
    blank: bool = False  # its cells may be empty
    unit: str = ""
    stems: Sequence[str] = ()  # other names, which count only with a unit after them
    unit_field: str = ""  # the field that gives each row its own unit
    additive: bool = False  # a total row is checked against its sum
    choices: Mapping[str, Any] = dataclasses.field(default_factory=dict)  # what may be written, and its value
    about: Any = ""  # for the templates and the import page

    @property
    def needed(self) -> bool:
        """In every row."""
        return self.required and not self.blank

    def names(self) -> dict[str, tuple[str, Decimal]]:
        """Each header that means this column, with the unit that it states and what one of that is worth."""
        units = {self.unit: ONE, **_MULTIPLES.get(self.unit, {})}
        stems = (*self.stems, *self.aliases) if self.unit else ()
        names = {f"{stem} {unit}": (unit, factor) for stem in stems for unit, factor in units.items()}
        return names | dict.fromkeys((self.name, *self.aliases), (self.unit, ONE))

    @property
    def listed_choices(self) -> list[str]:
        """Without the synonyms, which come after them."""
        first: dict[Any, str] = {}
        return [text for text, value in self.choices.items() if first.setdefault(value, text) == text]

    @cached_property
    def choices_by_key(self) -> dict[str, Any]:
        return {label_key(text): value for text, value in self.choices.items()}


class Row(NamedTuple):
    values: dict[str, Any]  # by field; an empty or absent cell is "" for text, False for a flag, else None
    place: Place
    sheet: Sheet
    operator: str | None  # `None` in a shared table


class Meaning(NamedTuple):
    column: Column
    unit: str = ""
    factor: Decimal = ONE


# Any table of an operator may say whose each row is. A month may have its year in a column of its own.
OPERATOR = Column("partita_iva", "vat", "operator", ("p iva", "partita iva esercente"), required=False)
YEAR = Column("anno", "year", "year", required=False, about=_("Solo se i mesi sono scritti senza anno."))


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    label: Any
    columns: Sequence[Column]
    build: Callable[[Iterable[Row], "Batch"], None]
    shared: bool = False  # for the whole installation
    wide: bool = False  # may come with a column per month, in place of its `month` and its numbers
    implied: Sequence[Column] = ()  # understood, but left out of the templates

    @cached_property
    def meanings(self) -> dict[str, Meaning]:
        """By the key of each header."""
        return {
            label_key(name): Meaning(column, *stated)
            for column in (*self.implied, *self.columns)
            for name, stated in column.names().items()
        }


def choices_of(values: Iterable[str], **synonyms: str) -> dict[str, str]:
    return {**{value: value for value in values}, **synonyms}


def facts_of(model: type[Fact]) -> Callable[[Iterable[Row], "Batch"], None]:
    """Builds one fact from each row."""

    def build(rows: Iterable[Row], batch: "Batch") -> None:
        for row in rows:
            batch.add(model(operator_id=row.operator, **row.values), row.place, row.sheet)

    return build
