"""The Portale Offerte's open data for one day: the gas components, without CMEM and CCR."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.imports.batch import Batch
from registers.imports.cells import Unreadable
from registers.imports.dates import read_date
from registers.imports.sheets import Sheet
from registers.imports.tables import Column, Row, Table
from registers.refusals import Problem
from tariffs.imports.published import PER_SMC, PER_YEAR, flat, propose
from tariffs.method.market import Bracket, Schedule
from tariffs.method.series import METER_CLASSES, SERIES

SOURCE = "Portale Offerte, parametri del mercato libero del gas"

_AREAS = (
    "Nord occidentale",
    "Nord orientale",
    "Centrale",
    "Centro-sud orientale",
    "Centro-sud occidentale",
    "Meridionale",
)
_BRACKETS_SMC = list(pairwise(map(Decimal, (0, 120, 480, 1560, 5000, 80000, 200000))))
_NATIONAL = {
    "QT": "qt",
    "QVD_FISSA": "qvd_f_d",
    "QVD": "qvd_v_d",
    "UG2_FISSA": "ug2s",
    "UG2": "ug2p_d_f{}",
    **{series: series.lower() for series in ("RE", "RS", "UG1", "UG3", "GS")},
}
# The non-domestic rates are taken to equal the domestic ones, and the VAT on gas is a series of its own.
_NOT_NEEDED = re.compile(r"iva_.*|.*_nd(_.*)?")


def _parameters() -> Iterator[tuple[str, str, str, str]]:
    """Series, zone, class and the parameter's name, where `{}` stands for the bracket's number."""
    for series, name in _NATIONAL.items():
        yield series, "", "", name
    for number, area in enumerate(_AREAS, 1):
        yield "ST", area, "", f"st_a{number}"
        yield "VR", area, "", f"vr_a{number}"
        yield "TAU3", area, "", f"tau3_f{{}}_a{number}"
        for meter, user_class in enumerate(METER_CLASSES, 1):
            yield "TAU1", area, user_class, f"tau1_cc{meter}_a{number}"


def gives(series: str, zone: str) -> bool:
    """It has nothing on Sardegna's own charges."""
    return any(series == known and area in ("", zone) for known, area, _class, _name in _parameters())


def _build(rows: Iterable[Row], batch: Batch) -> None:
    for sheet, own in groupby(rows, lambda row: row.sheet):
        by_name: dict[str, Row] = {}
        for row in own:
            first = by_name.setdefault(row.values["name"].lower(), row)
            if first.values["value"] != row.values["value"]:
                message = gettext("Il parametro compare già con un valore diverso (%(place)s).")
                batch.problems.append(Problem(message % {"place": first.place}, row.place, "value"))
        try:
            _read_day(sheet, _month_of(sheet), by_name, batch)
        except Unreadable as error:
            batch.problems.append(Problem(str(error), sheet.place))


def _month_of(sheet: Sheet) -> date:
    if found := re.search(r"(?<![0-9])20[0-9]{6}(?![0-9])", sheet.upload.name.rpartition("/")[2]):
        return read_date(found[0]).replace(day=1)
    raise Unreadable(
        gettext("Il mese si legge dal nome del file: lascialo come PO_Parametri_Mercato_Libero_G_AAAAMMGG.csv.")
    )


def _read_day(sheet: Sheet, month: date, by_name: dict[str, Row], batch: Batch) -> None:
    schedules, lacking = [], []
    for series, zone, user_class, pattern in _parameters():
        names = list(dict.fromkeys(pattern.format(number) for number in range(1, len(_BRACKETS_SMC) + 1)))
        rows = [by_name.pop(name) for name in names if name in by_name]
        if len(rows) < len(names):
            lacking += [name for name in names if name not in {row.values["name"].lower() for row in rows}]
            continue
        figures = [row.values["value"] for row in rows]
        brackets = tuple(Bracket(*ends, figure) for ends, figure in zip(_BRACKETS_SMC, figures, strict=False))
        unit = PER_YEAR if SERIES[series].part == "fixed" else PER_SMC
        schedule = Schedule(
            series, zone, user_class, month, month, unit, brackets if len(rows) > 1 else flat(figures[0]), SOURCE
        )
        schedules.append((schedule, rows[0].place))
    if not schedules:
        raise Unreadable(gettext("Il file non contiene i parametri del gas: serve quello con «_G_» nel nome."))
    if lacking:
        message = gettext("Mancano questi parametri, quindi le loro componenti restano come sono: %(names)s.")
        batch.notices.append(Problem(message % {"names": ", ".join(lacking)}, sheet.place))
    if unread := [name for name, row in by_name.items() if row.values["value"] and not _NOT_NEEDED.fullmatch(name)]:
        message = gettext("Questi parametri non vengono letti: %(names)s.")
        batch.notices.append(Problem(message % {"names": ", ".join(unread[:50])}, sheet.place))
    propose(schedules, month, sheet, batch)


PARAMETERS = Table(
    "portale_offerte",
    _("Parametri del Portale Offerte"),
    [
        Column("nome_parametro", "text", "name"),
        Column("valore", "number", "value"),
        Column("descrizione", "text", "description", required=False),
    ],
    _build,
    shared=True,
)
