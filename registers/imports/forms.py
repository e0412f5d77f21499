"""The form in which the user says where each column of a table is."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from registers.imports import qualifiers, units
from registers.imports.cells import cell_at, shown
from registers.imports.headers import headings_in, likely_header
from registers.imports.layouts import Layout
from registers.imports.mappings import heading_key, mappable, meaning_of
from registers.imports.models import INVOICE_LINES, NOT_READ, ColumnMapping
from registers.imports.sheets import Sheet
from registers.imports.tables import Column, Meaning, Table
from registers.ledger.models import Fact
from registers.pages.forms import FactForm

_SPELT = {"quantita": "quantità", "unita": "unità", "iva": "IVA", "pcs": "PCS"}


def examples_in(sheet: Sheet, layout: Layout | None = None) -> dict[str, str]:
    """Each heading, with a value under it."""
    number, cells = layout.header if layout else likely_header(sheet)
    below = layout.first_rows if layout else [row for own, row in sheet.top if own > number]
    spread = layout.spread.positions if layout and layout.spread else set()
    return {
        heading: next((shown(value) for row in below if (value := cell_at(row, at)) != ""), "")
        for at, cell in enumerate(cells)
        for heading in headings_in([cell])
        if at not in spread
    }


def recognised(table: Table, examples: dict[str, str], layout: Layout | None = None) -> dict[str, str]:
    """What to propose, in the form of `ColumnMapping.headings`."""
    if layout and layout.table is table:
        found = {bound.meaning.name: str(cell_at(layout.header[1], bound.position))[:200] for bound in layout.bound}
        found |= {bound.meaning.name: bound.header for bound in layout.qualifiers}
    else:
        found = {}
    taken = {meaning.column for name in found if (meaning := meaning_of(table, name))}
    for heading in sorted(examples, key=lambda heading: table.meaning_of(heading)[1]):
        column = qualifiers.named(table, heading)
        meaning = table.meaning_of(heading)[0] or (Meaning(column) if column else None)
        if meaning and meaning.column not in taken and heading not in found.values():
            found[meaning.name] = heading
            taken.add(meaning.column)
    return found


def mapping_form(table: Table | None, examples: dict[str, str], proposed: dict[str, str]) -> type[FactForm]:
    """With no table, for a sheet that is not to be read."""
    columns = mappable(table) if table else []

    class MappingForm(FactForm):
        class Meta(FactForm.Meta):
            model = ColumnMapping
            fields = ["name", "decimal_mark"] if table else ["name"]

        def __init__(self, *args: Any, **options: Any) -> None:
            super().__init__(*args, **options)
            stored: Any = self.stored
            known = [*stored.headings.values(), *(stored.other_headings or ())] if stored else []
            self.offered = examples or dict.fromkeys(known, "")
            chosen = stored.headings if stored and table and stored.holds == table.name else proposed
            meanings = {meaning_of(table, name): text for name, text in chosen.items() if table}
            for column in columns:
                self._add(column, next((item for item in meanings.items() if item[0] and item[0].column is column), ()))
            self.fields.pop("reason", None)

        def _add(self, column: Column, chosen: Any) -> None:
            assert table
            meaning, heading = chosen or (Meaning(column), "")
            heading = next((text for text in self.offered if heading_key(text) == heading_key(heading)), "")
            choices = [(text, f"{text} ({value})" if value else text) for text, value in self.offered.items()]
            self.fields[column.name] = forms.ChoiceField(
                label=_label(column),
                help_text="" if column.unit in units.ENERGY else column.about,
                choices=[("", "—"), *choices],
                required=column.required and not table.may_be_given(column) and not table.wide,
                initial=heading,
            )
            if len(_units(column)) > 1:
                by_row = [("", _("non indicata, o in un’altra colonna"))] * (column.unit != "€")
                self.fields[f"{column.name}_unit"] = forms.ChoiceField(
                    label=_("Unità di «%(name)s»") % {"name": self.fields[column.name].label},
                    choices=[*by_row, *((unit, unit) for unit in _units(column))],
                    required=False,
                    initial=meaning.unit,
                )

        def rows(self, *, required: bool) -> list[list[forms.BoundField]]:
            own = (column for column in columns if (column.required or bool(self[column.name].value())) == required)
            return [[self[name] for name in (c.name, f"{c.name}_unit") if name in self.fields] for c in own]

        def main_rows(self) -> list[list[forms.BoundField]]:
            return self.rows(required=True)

        def other_rows(self) -> list[list[forms.BoundField]]:
            return self.rows(required=False)

        def facts(self) -> list[Fact]:
            data = self.cleaned_data
            data["headings"] = {self._name(column): data[column.name] for column in columns if data[column.name]}
            data["other_headings"] = [text for text in self.offered if text not in data["headings"].values()] or None
            data["table_name"] = NOT_READ if table is None else "" if table.name == INVOICE_LINES else table.name
            return super().facts()

        def _name(self, column: Column) -> str:
            unit = self.cleaned_data.get(f"{column.name}_unit")
            return column.name if unit is None or (not unit and column.unit == "€") else Meaning(column, unit).name

    return MappingForm


def _label(column: Column) -> str:
    label = " ".join(_SPELT.get(word, word) for word in column.stem.split("_"))
    return label[0].upper() + label[1:]


def _units(column: Column) -> list[str]:
    return list(units.multiples(column.unit)) if column.unit else []
