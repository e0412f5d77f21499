"""How a table is described: its columns, and what its rows become."""

import dataclasses
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

from django.utils.translation import gettext_lazy as _

from registers.imports import units
from registers.imports.cells import label_key, words
from registers.imports.sheets import Place, Sheet
from registers.imports.units import ONE

Kind = Literal["text", "code", "vat", "number", "year", "month", "day", "flag", "choice"]

_SHORTENED = {
    **dict.fromkeys(("n", "no", "nr", "num", "nro"), "numero"),
    **dict.fromkeys(("des", "desc", "descr"), "descrizione"),
    **dict.fromkeys(("qta", "qt"), "quantita"),
    **{"imp": "importo", "rif": "riferimento"},
    **{"cod": "codice", "dt": "data", "doc": "documento", "fatt": "fattura", "cat": "categoria", "tot": "totale"},
}
_SUM_OF = ("somma", "sumof", "totale")  # as a pivot table heads its figures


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
    usual: Sequence[str] = ()  # what other programs call it, likeliest first: taken where none of its names is there
    refers: str = ""  # "rete" or "categoria": found by code in any case, by name, or by the user's answer
    cents: bool = False  # rounded to the cent
    adds_to: str = ""  # the field of which it holds a further part
    signed: bool = False  # takes the row's sign, as an additive column does
    carried: bool = False  # of a document's heading, which only its first line need repeat
    decisive: bool = False  # changes what a row means: read though a mapping omits it, and an odd value is asked about

    @property
    def needed(self) -> bool:
        """In every row."""
        return self.required and not self.blank

    def names(self) -> dict[str, tuple[str, Decimal]]:
        """Each header that means this column, with the unit that it states and what one of that is worth."""
        stems = (self.stem, *self.stems, *self.aliases) if self.unit else ()
        spelt = units.spellings(self.unit).items()
        names = {f"{stem} {text}": self.in_unit(unit)[1:] for stem in stems for text, unit in spelt}
        return names | dict.fromkeys((self.name, *self.aliases), (self.unit, ONE))

    def usual_names(self) -> dict[str, tuple["Meaning", int]]:
        """Each with its rank, from 1. Without a unit, only euros and percentages are understood to have theirs."""
        bare = self.in_unit(self.unit) if self.unit in ("€", "%") else Meaning(self)
        names: dict[str, tuple[Meaning, int]] = {}
        stems = (self.stem, *self.stems) if self.unit else ()
        for rank, stem in enumerate((*stems, *self.usual, *[""] * (self.additive and not self.adds_to)), 1):
            names.setdefault(stem, (bare, rank + 100 * (bare.unit != self.unit)))
            for text, unit in units.spellings(self.unit).items() if self.unit else ():
                for name in (f"{stem} {text}", f"{text} {stem}"):
                    names.setdefault(name, (self.in_unit(unit), rank))
        return names

    @property
    def stem(self) -> str:
        """Its name without its unit."""
        suffix = "_".join(words(self.unit))
        return self.name.removesuffix(f"_{suffix}").removesuffix(f"_{suffix.replace('_', '')}")

    def in_unit(self, unit: str) -> "Meaning":
        return Meaning(self, unit, units.multiples(self.unit)[unit])

    @property
    def listed_choices(self) -> list[str]:
        """Without the synonyms, which come after them."""
        first: dict[Any, str] = {}
        return [text for text, value in self.choices.items() if first.setdefault(value, text) == text]

    @cached_property
    def choices_by_key(self) -> dict[str, Any]:
        signed = ("+", "-")  # a key keeps no sign
        return {label_key(text): value for text, value in self.choices.items() if not text.startswith(signed)}


class _Row(NamedTuple):
    values: dict[str, Any]  # by field; an empty or absent cell is "" for text, False for a flag, else None
    place: Place
    sheet: Sheet
    operator: str | None  # `None` in a shared table


class Row(_Row):
    detail: tuple[Hashable, ...] = ()  # what else tells it from other rows: see `Details`
    sums_up: bool = False  # one of its words is «totale», so it may be the sum of other rows

    def detailed(self, detail: tuple[Hashable, ...], sums_up: bool) -> "Row":
        self.detail, self.sums_up = detail, sums_up
        return self


class Meaning(NamedTuple):
    column: Column
    unit: str = ""
    factor: Decimal = ONE

    @property
    def name(self) -> str:
        """As a header of ours would say it."""
        column = self.column
        return column.name if self.unit == column.unit else "_".join([column.stem, *words(self.unit)])


# Any table of an operator may say whose each row is. A month may have its year in a column of its own.
OPERATOR = Column("partita_iva", "vat", "operator", ("p iva", "partita iva esercente"), required=False)
YEAR = Column(
    "anno",
    "year",
    "year",
    required=False,
    usual=("esercizio", "anno di competenza", "year"),
    about=_("Solo se i mesi sono scritti senza anno."),
)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    label: Any
    columns: Sequence[Column]
    build: Callable[[Iterable[Row], Any], None]  # adds what the rows say to a `Batch`
    shared: bool = False  # for the whole installation
    wide: bool = False  # may come with a column per month, in place of its `month` and its numbers
    implied: Sequence[Column] = ()  # understood, but left out of the templates
    summed: bool = False  # rows that differ only by a customer, a meter or another detail are added together
    # Whether a row's values make sense, `None` if it cannot tell. It settles numbers like 1.234.
    plausible: Callable[[Mapping[str, Any]], bool | None] | None = None
    # Adds a `Run` of ordinary rows to a `Batch` at once, in its turn among those that `build` takes. False declines it.
    build_run: Callable[[Any, Any], bool] | None = None
    # Is told of each row that a status calls cancelled, with those of its labels that can be read.
    cancels: Callable[[Row, Any], None] | None = None

    @cached_property
    def adds_up(self) -> bool:
        return any(column.additive for column in self.columns)

    @cached_property
    def has_documents(self) -> bool:
        return any(column.carried for column in self.columns)

    def may_be_given(self, column: Column) -> bool:
        """Once for all the rows, by a title or the sheet's name."""
        return self.summed and (bool(column.refers) or column.kind == "month")

    @cached_property
    def meanings(self) -> dict[str, Meaning]:
        """By the key of each header."""
        return {
            label_key(name): Meaning(column, *stated)
            for column in (*self.implied, *self.columns)
            for name, stated in column.names().items()
        }

    @cached_property
    def usual_meanings(self) -> dict[str, tuple[Meaning, int]]:
        columns = reversed((*self.columns, *self.implied))
        return {
            key: ranked for own in columns for name, ranked in own.usual_names().items() if (key := label_key(name))
        }

    @cached_property
    def known_keys(self) -> set[str]:
        return {*self.meanings, *self.usual_meanings}

    def meaning_of(self, header: str) -> tuple[Meaning | None, int]:
        """With its rank: 0 for one of our own names, more for the usual ones."""
        plain, spelt = label_key(header), spelt_out(header)
        summed = [spelt.removeprefix(prefix) for prefix in _SUM_OF if spelt.startswith(prefix)]
        for key in (plain, spelt, *summed):
            meaning, rank = (self.meanings[key], 0) if key in self.meanings else self.usual_meanings.get(key, (None, 0))
            if meaning and (key not in summed or meaning.column.additive):
                # A bare date says less than any heading that names the month.
                return meaning, 200 if key == "data" and self.summed else rank or key in summed
        return None, 0


@lru_cache(maxsize=4096)
def spelt_out(header: str) -> str:
    """The key of `N. doc.` or `Cod. impianto` written in full."""
    return label_key(" ".join(_SHORTENED.get(word, word) for word in words(header)))


def usual(names: str) -> list[str]:
    """For `Column.usual`, from a list with commas."""
    return names.split(", ")


def choices_of(values: Iterable[str], **synonyms: str) -> dict[str, str]:
    return {**{value: value for value in values}, **synonyms}
