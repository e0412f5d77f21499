"""What the names in a `ColumnMapping` mean."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from registers.imports import qualifiers
from registers.imports.cells import label_key
from registers.imports.tables import Column, Meaning, Table


def mappable(table: Table) -> list[Column]:
    return [*table.columns, *table.implied, *qualifiers.of(table)]


def meaning_of(table: Table, name: str) -> Meaning | None:
    """`calore_kwh` says the unit too; `calore` leaves it to the file."""
    by_name = (Meaning(column) for column in qualifiers.of(table) if column.name == name)
    return next(by_name, None) or table.meaning_of(name)[0]


def check_mapping(table: Table, headings: object) -> None:
    given = headings if isinstance(headings, dict) else {}
    meanings = [meaning_of(table, str(name)) for name in given]
    if not (given and all(meanings) and all(isinstance(text, str) and text.strip() for text in given.values())):
        names = ", ".join(column.name for column in mappable(table))
        raise ValidationError(_("Le colonne del tracciato sono: %(names)s.") % {"names": names})
    columns = {meaning.column for meaning in meanings if meaning}
    spread = table.wide and not any(column.kind in ("month", "number") for column in columns)
    asked = (column for column in table.columns if column.required and not table.may_be_given(column))
    if missing := [c.name for c in asked if c not in columns and not (spread and c.kind == "number")]:
        raise ValidationError(_("Indica anche le colonne: %(names)s.") % {"names": ", ".join(missing)})
    if min(len(columns), len(set(map(heading_key, given.values())))) < len(given):
        raise ValidationError(_("La stessa colonna del file è scelta due volte."))


def heading_key(text: str) -> str:
    return label_key(text) or text.strip()
