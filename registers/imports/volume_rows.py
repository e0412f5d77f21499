"""Turns the rows of a table of volumes into facts."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cache, partial
from typing import Any

from django.utils.translation import gettext

from registers.doubts import ranges
from registers.files import scratch
from registers.imports.batch import Batch
from registers.imports.runs import Run
from registers.imports.sheets import Sheet
from registers.imports.shelving import RowShelves
from registers.imports.tables import Row
from registers.ledger.blocks import Block, Source
from registers.months import iso_month
from registers.refusals import Problem
from registers.volumes.models import Volume


def add_rows(rows: Iterable[Row], batch: Batch) -> None:
    """The wide form gives heat and revenue apart, perhaps in two sheets or files, or corrects just one of them."""
    halves = RowShelves("network")
    few: list[Row] = []  # keep their order
    for row in rows:
        if "heat_mwh" in row.values and "revenue_eur" in row.values:
            _add_volume(row, batch)
        elif len(few) < scratch.PIECE:
            few.append(row)
        else:
            for own in (row,) if halves else (*few, row):
                halves.keep(own)
    completed = dict.fromkeys(
        sheet for piece in (halves.pieces() if halves else [few]) for sheet in _join(piece, batch)
    )
    message = gettext("Dove il file dà solo il calore o solo i ricavi, l’altro valore resta quello registrato.")
    batch.notices += [Problem(message, sheet.place) for sheet in completed]


def _join(rows: list[Row], batch: Batch) -> Iterator[Sheet]:
    """Adds the volumes that these halves make. Gives the sheet of each that the register had to complete."""
    halves: dict[tuple[str | None, str, str, date], Row] = {}
    for row in rows:
        values = row.values
        first = halves.setdefault((row.operator, values["network"], values["category"], values["month"]), row)
        if any(first.values.setdefault(name, value) != value for name, value in values.items()):
            message = gettext("Lo stesso mese compare già con un valore diverso (%(place)s).") % {"place": first.place}
            batch.fail(Problem(message, row.place.column(row.place.headers["month"])))
        elif first.sheet.upload is not row.sheet.upload:
            batch.companions.add((row.operator, row.sheet.upload))
    recorded = cache(partial(_recorded_volumes, {key[1] for key in halves}))
    for (operator, network, category, month), row in halves.items():
        if "heat_mwh" in row.values and "revenue_eur" in row.values:
            _add_volume(row, batch)
            continue
        own = batch.chosen_operator in (None, operator)
        if own and (before := recorded(operator, month).get((network, category))):
            batch.add(before.revised(**row.values), row.place, row.sheet)
            yield row.sheet
            continue
        if "heat_mwh" in row.values:
            message = gettext("Per %(cell)s c’è il calore ma mancano i ricavi: importali insieme.")
        else:
            message = gettext("Per %(cell)s ci sono i ricavi ma manca il calore: importali insieme.")
        cell = {"cell": f"{network} · {category} · {iso_month(month)}"}
        batch.fail(Problem(message % cell, row.place.column(row.place.headers["month"])))


def _recorded_volumes(networks: set[str], operator: str | None, month: date) -> dict[tuple[str, str], Volume]:
    rows = Volume.objects.current(operator).filter(month=month, network__in=networks)
    return {(row.network, row.category): row for row in rows}


def _add_volume(row: Row, batch: Batch) -> None:
    batch.add(Volume.proposed(row.operator, row.values), row.place, row.sheet)


def add_run(run: Run, batch: Batch) -> bool:
    source = Source(partial(run.sheet.at, headers=run.headers), run.sheet.upload)
    batch.add_block(Block.proposed(Volume, run.operator, run.values, source, run.numbers), run.sheet)
    return True


def price_is_plausible(values: Mapping[str, Any]) -> bool | None:
    heat, revenue = values.get("heat_mwh"), values.get("revenue_eur")
    return ranges.fits_heat(heat, revenue, values["month"]) if heat and revenue else None
