"""ARERA's monthly workbook, G<year>_stv.xlsx: turns a sheet's blocks into market values."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import takewhile

from django.utils.translation import gettext as _

from registers.formats import number
from registers.imports.batch import Batch
from registers.imports.cells import Unreadable, label_key, shown
from registers.imports.dates import read_date
from registers.imports.register_tables import known_territories
from registers.imports.sheets import Place, Sheet
from registers.refusals import Problem, Refused
from tariffs.imports.arera_blocks import Block, Line, headings_in, read_blocks
from tariffs.imports.published import PER_SMC, PER_YEAR, flat, propose, rules_near
from tariffs.market.names import series_name
from tariffs.method.market import Bracket, Schedule
from tariffs.method.series import SERIES, TYPICAL_METER

SOURCE = "ARERA, condizioni economiche del servizio di tutela della vulnerabilità"

_FIXED = {"QVD": "QVD_FISSA", "UG2": "UG2_FISSA", "TAU1": "TAU1", "ST": "ST", "VR": "VR", "CE": "CE"}
_PCS = re.compile(r"(?<![0-9.,])0[.,]0[2-5][0-9]*")

# Series, meter class and brackets, with the row that gave them.
_Found = tuple[str, str, tuple[Bracket, ...], Place]


def is_month_sheet(sheet: Sheet) -> bool:
    return any(headings_in(cells) for _number, cells in sheet.top)


def read_month_sheet(sheet: Sheet, batch: Batch) -> None:
    """The month is the sheet's name: the period printed inside has been seen to be wrong."""
    problems: list[Problem] = []
    blocks = read_blocks(sheet, problems)
    try:
        month = read_date(sheet.name.strip()).replace(day=1)
    except Unreadable:
        message = _("Il mese si legge dal nome del foglio, che deve essere come «set 2026».")
        raise Refused([Problem(message, sheet.place), *problems]) from None
    if problems:
        raise Refused(problems)
    by_series: dict[tuple[str, str], dict[str, _Found]] = defaultdict(dict)
    for area, block in _by_area(blocks, batch).items():
        for found in (*_energy(block), *_fixed(block)):
            by_series[found[:2]][area] = found
    propose(_schedules(by_series, month, sheet, batch), month, sheet, batch)


def _by_area(blocks: list[Block], batch: Batch) -> dict[str, Block]:
    areas = sorted({territory.gas_area for territory in known_territories(batch)}, key=len, reverse=True)
    found: dict[str, Block] = {}
    for block in blocks:
        title = label_key(block.title).removeprefix("ambito").removeprefix("tariffario")
        area = next((area for area in areas if title.startswith(label_key(area))), None)
        if area is None or area in found or not block.lines:
            message = _("Il blocco «%(title)s» è vuoto, ripetuto o non è di uno di questi ambiti: %(areas)s.")
            names = {"title": shown(block.title), "areas": ", ".join(sorted(areas))}
            raise Refused([Problem(message % names, block.place)])
        found[area] = block
    return found


def _energy(block: Block) -> Iterator[_Found]:
    lines = [line for line in block.lines if not line.meter]
    for name in lines[0].figures if lines else ():
        if SERIES[name].part == "fixed":
            _expect_nothing(name, lines)
        elif len({line.figures[name] for line in lines}) == 1:
            yield name, "", flat(lines[0].figures[name]), lines[0].place
        else:
            yield name, "", tuple(_brackets(name, lines)), lines[0].place


def _brackets(name: str, lines: list[Line]) -> Iterator[Bracket]:
    """`da 121 a 480` starts above 120."""
    reached = 0
    for line in lines:
        start = reached if line.from_smc - reached in (0, 1) else line.from_smc
        yield Bracket(Decimal(start), None if line.to_smc is None else Decimal(line.to_smc), line.figures[name])
        reached = line.to_smc or 0


def _fixed(block: Block) -> Iterator[_Found]:
    lines = [line for line in block.lines if line.meter]
    for name in lines[0].figures if lines else ():
        if name not in _FIXED:
            _expect_nothing(name, lines)
        elif SERIES[_FIXED[name]].classes:
            yield from ((name, line.meter, flat(line.figures[name]), line.place) for line in lines)
        else:
            line = next((line for line in lines if line.meter == TYPICAL_METER), lines[0])
            yield _FIXED[name], "", flat(line.figures[name]), line.place


def _expect_nothing(name: str, lines: list[Line]) -> None:
    if line := next((line for line in lines if line.figures[name]), None):
        message = _("Il metodo non prevede la componente %(name)s in questa quota, e il suo valore andrebbe perso.")
        raise Refused([Problem(message % {"name": name}, line.place)])


def _schedules(
    by_series: dict[tuple[str, str], dict[str, _Found]], month: date, sheet: Sheet, batch: Batch
) -> Iterator[tuple[Schedule, Place]]:
    rules = rules_near(month)
    pcs = _pcs(sheet, rules["PCS_rif"], batch)
    left_out: list[str] = []
    for (name, meter), by_area in by_series.items():
        series = SERIES[name]
        if series.national and len({found[2] for found in by_area.values()}) == 1:
            by_area = {"": next(iter(by_area.values()))}
        elif not series.zoning:
            message = _("%(series)s è unico per tutta Italia, ma qui cambia da un ambito all’altro.")
            raise Refused([Problem(message % {"series": series_name(name)}, sheet.place)])
        for area, (_name, _meter, brackets, place) in by_area.items():
            unit = PER_YEAR if series.part == "fixed" else PER_SMC
            if series.part == "energy" and pcs != rules["PCS_rif"]:
                unit, brackets = "€/GJ", tuple(item._replace(value=round(item.value / pcs, 12)) for item in brackets)
            schedule = Schedule(name, area, meter, month, month, unit, brackets, SOURCE)
            if not schedule.reaches(rules["consumo"]) or (name == "CMEM" and not brackets[0].value):
                left_out.append(name)
            elif series.only_in in ("", area) or brackets[0].value:
                yield schedule, place
    if left_out:
        message = _("%(series)s: il foglio non ha il valore per il consumo dell’utente tipo, e nulla viene letto.")
        batch.notices.append(Problem(message % {"series": ", ".join(dict.fromkeys(left_out))}, sheet.place))


def _pcs(sheet: Sheet, reference: Decimal, batch: Batch) -> Decimal:
    """The sheet's prices follow this cell, which its user may have changed. A figure counts before a sentence."""
    cells = [cell for _number, row in takewhile(lambda row: not headings_in(row[1]), sheet.top) for cell in row]
    stated = [str(cell) for cell in cells if _PCS.fullmatch(str(cell))]
    stated += [text for cell in cells for text in _PCS.findall(str(cell))]
    pcs = Decimal(stated[0].replace(",", ".")) if stated else None
    if pcs is None:
        message = _("Il foglio non indica il PCS: vale quello di riferimento, %(pcs)s GJ/Smc.")
    elif pcs != reference:
        message = _("Il foglio è calcolato con il PCS %(pcs)s GJ/Smc: CMEM, CCR e QT sono convertiti in €/GJ.")
    else:
        return pcs
    batch.notices.append(Problem(message % {"pcs": number(pcs or reference)}, sheet.place))
    return pcs or reference
