"""The ministry's monthly fuel prices, of one product or of all: heating oil without VAT."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.formats import number
from registers.imports.batch import Batch
from registers.imports.tables import Column, Row, Table
from registers.refusals import Problem
from tariffs.imports.published import flat, propose
from tariffs.method.market import Schedule

SOURCE = "MASE, prezzo medio mensile del gasolio da riscaldamento, meno IVA, accisa compresa"

_HEATING_OIL = 3
_LAST_PERIOD = 17  # after the twelve months come the year and its quarters
_SLACK_EUR = Decimal("0.05")  # each column is an average, rounded on its own


def _build(rows: Iterable[Row], batch: Batch) -> None:
    for sheet, own in groupby(rows, lambda row: row.sheet):
        oil = [row for row in own if row.values["product"] == _HEATING_OIL]
        if not oil:
            message = gettext("Il file non contiene il gasolio da riscaldamento: serve quello del prodotto 3.")
            batch.problems.append(Problem(message, sheet.place))
        found = [(_schedule(row), row.place) for row in oil if _is_a_sound_month(row, batch)]
        if found:
            propose(found, max(schedule.first_month for schedule, _place in found), sheet, batch)


def _is_a_sound_month(row: Row, batch: Batch) -> bool:
    """The parts must give the price: that is what shows a `1.331` read as one and a third."""
    period, price, *parts = (row.values[name] for name in ("period", "price", "vat", "excise", "net"))
    if period not in range(1, _LAST_PERIOD + 1):
        batch.problems.append(Problem(gettext("Il codice del mese va da 1 a 12."), row.place, "period"))
    elif period > 12:
        return False
    elif None in (price, *parts):
        batch.problems.append(Problem(gettext("Servono prezzo, IVA, accisa e netto: una cella è vuota."), row.place))
    elif abs(sum(parts) - price) > _SLACK_EUR:
        message = gettext("IVA, accisa e netto sommano a %(sum)s, non al prezzo: usa il file così come è pubblicato.")
        batch.problems.append(Problem(message % {"sum": number(sum(parts))}, row.place, "price"))
    else:
        return True
    return False


def _schedule(row: Row) -> Schedule:
    month = date(row.values["year"], int(row.values["period"]), 1)
    return Schedule("GASOLIO", "", "", month, month, "€/1000 l", flat(row.values["price"] - row.values["vat"]), SOURCE)


PRICES = Table(
    "mase",
    _("Prezzi mensili del MASE"),
    [
        Column("anno", "year", "year"),
        Column("codice_mese", "number", "period"),
        Column("nome_mese", "text", "period_name", required=False),
        Column("codice_prodotto", "number", "product"),
        Column("nome_prodotto", "text", "product_name", required=False),
        Column("prezzo", "number", "price", blank=True, unit="€"),
        Column("iva", "number", "vat", blank=True, unit="€"),
        Column("accisa", "number", "excise", blank=True, unit="€"),
        Column("netto", "number", "net", blank=True, unit="€"),
    ],
    _build,
    shared=True,
)
