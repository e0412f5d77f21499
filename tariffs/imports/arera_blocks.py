"""Finds the blocks in a sheet of ARERA's workbook by their labels, and holds each row to the sheet's own total."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.formats import number
from registers.imports.cells import Cell, Unreadable, cell_at, is_error, label_key, shown, words
from registers.imports.numbers import COMMA, parse, read_number
from registers.imports.sheets import Place, Sheet
from registers.imports.values import error_message
from registers.refusals import Problem
from tariffs.imports.published import HALF_LAST_PLACE
from tariffs.method.series import METER_CLASSES

_HEADINGS = {
    **{name.lower(): name for name in ("CMEM", "CCR", "QVD", "QT", "RS", "UG1", "ST", "VR", "CE", "RE", "UG2", "UG3")},
    **{f"{tau}{digit}": f"TAU{digit}" for tau in ("τ", "t", "tau") for digit in "13"},
    **{"cmemm": "CMEM", "cmemt": "CMEM", "qtt": "QT", "gs": "GS"},
}
_METERS = dict(zip(("finoag6", "g10a?g40", "oltreg40"), METER_CLASSES, strict=True))
_BRACKET = re.compile(r"\bda ([0-9.]{1,12}) a ([0-9.]{1,12})|\boltre ([0-9.]{1,12})")
_SECTION_UNITS = {"quotaenergia": "eursmc", "quotafissa": "euranno"}
_NOT_DUE = ("-", "–", "—")
_HALF_CENT = Decimal("0.005")


class Line(NamedTuple):
    """A row that adds up. It has a `meter` class, or else the ends of its bracket as printed."""

    place: Place
    figures: dict[str, Decimal]  # by component
    meter: str = ""
    from_smc: int = 0
    to_smc: int | None = None


@dataclass
class Block:
    title: str
    place: Place
    columns: dict[int, str]
    total_position: int | None  # where no heading says total, each row's last cell is held to be it
    lines: list[Line] = field(default_factory=list)
    above: dict[int, Cell] = field(default_factory=dict)  # a value that holds for all rows is written in the first


def headings_in(cells: list[Cell]) -> dict[int, str]:
    """Empty unless the row is a block's headings."""
    found = {}
    for position, cell in enumerate(cells):
        if isinstance(cell, str) and (parts := words(cell)):
            name = _HEADINGS.get("".join(parts[:2])) or _HEADINGS.get(parts[0])
            if name and len(parts) < 5 and "+" not in cell:
                found[position] = name
    return found if "CMEM" in found.values() and len(set(found.values())) > 3 else {}


def read_blocks(sheet: Sheet, problems: list[Problem]) -> list[Block]:
    blocks: list[Block] = []
    title = ""
    previous: list[Cell] = []
    for row, cells in sheet.rows():
        place = sheet.at(row)
        label = next((cell for cell in cells if isinstance(cell, str) and cell not in ("", *_NOT_DUE)), "")
        if label_key(label).startswith("ambito"):
            title = label
        if columns := headings_in(cells):
            repeated = cells[min(columns)] == cell_at(previous, min(columns))  # headings merged over two rows
            if not repeated:
                blocks.append(Block(title, place, columns, _total_position(cells, previous, max(columns))))
            title = ""
        elif blocks:
            try:
                _read_row(blocks[-1], label, cells, place)
            except Unreadable as error:
                problems.append(Problem(str(error), place))
        previous = cells
    return blocks


def _total_position(headings: list[Cell], above: list[Cell], last_component: int) -> int | None:
    """The last heading after the components that says total: those before it are subtotals."""
    named = (at for row in (headings, above) for at, cell in enumerate(row) if "tot" in label_key(str(cell)))
    return max((at for at in named if at > last_component), default=None)


def _read_row(block: Block, label: str, cells: list[Cell], place: Place) -> None:
    key = label_key(label)
    for section, unit in _SECTION_UNITS.items():
        if key.startswith(section):
            block.above = {}
            if "eur" in key and not key.startswith(section + unit):
                raise Unreadable(
                    _("«%(text)s»: le quote devono essere in euro/Smc e in euro/anno.") % {"text": shown(label)}
                )
    block.above |= {position: cell for position in block.columns if (cell := cell_at(cells, position)) != ""}
    text = " ".join(" ".join(cell for cell in cells[: min(block.columns)] if isinstance(cell, str)).lower().split())
    meter = next((name for pattern, name in _METERS.items() if re.search(pattern, label_key(text))), "")
    ends = _BRACKET.search(text)
    figures = sum(isinstance(cell_at(cells, position), Decimal) for position in block.columns)
    if not (meter or ends) or all(cell == "" for cell in cells[min(block.columns) :]):
        if figures > 2 and not key.startswith(tuple(_SECTION_UNITS)):
            raise Unreadable(
                _("«%(text)s» non è né uno scaglione né una classe di contatore.") % {"text": shown(label)}
            )
        return
    line = Line(place, _figures(block, cells, _HALF_CENT if meter else HALF_LAST_PLACE), meter)
    if ends and not meter:
        start, top = (int(end.replace(".", "") or 0) if end else None for end in (ends[1] or ends[3], ends[2]))
        line = line._replace(from_smc=start or 0, to_smc=top)
    block.lines.append(line)


def _figures(block: Block, cells: list[Cell], slack: Decimal) -> dict[str, Decimal]:
    total = cell_at(cells, block.total_position or max(len(cells) - 1, max(block.columns) + 1))
    if total == "":
        raise Unreadable(_("Manca il totale con cui controllare la riga."))
    figures = {name: _figure(block.above.get(position, "-")) for position, name in block.columns.items()}
    found = sum(figures.values(), Decimal(0))
    if abs(found - _figure(total)) > slack:
        message = _("Le componenti sommano a %(sum)s, ma il totale di ARERA è %(total)s: scarica di nuovo il file.")
        raise Unreadable(message % {"sum": number(found), "total": number(_figure(total))})
    return figures


def _figure(cell: Cell) -> Decimal:
    if cell in _NOT_DUE:
        return Decimal(0)
    if is_error(cell):
        raise Unreadable(error_message(cell))
    written = parse(cell) if isinstance(cell, str) else None
    return read_number(cell, (written and written.mark) or COMMA)
