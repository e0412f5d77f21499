"""How a sheet of `format` 1 is drawn. It was published so, and stays so."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from registers import formats
from registers.formats import NOTHING, number
from registers.months import from_iso_month
from reporting.exports.tables import Column, Table
from reporting.price_sheets.annex import parameters
from reporting.price_sheets.content import Content
from reporting.price_sheets.parts import OfferLayout, TextTable, bounds, span
from reporting.safeguard.rows import register_meaning, timing


def offer_layout(offer: Content, months: list[date]) -> OfferLayout:
    title, values = (
        f"{offer['category_name']} · {offer['contract_type']}",
        parameters(offer, months, lambda row: row["symbol"]),
    )
    return OfferLayout(title, _prices(offer), [_formulas(offer, months[0]), *values])


def _as_published(text: str) -> str:
    return number(Decimal(text), len(text.partition(".")[2]))


def _prices(offer: Content) -> Table:
    columns = [
        Column("charge", _("Corrispettivo"), wide=True),
        Column("months", _("Mesi")),
        Column("unit", _("Unità")),
        Column.number("price", _("Prezzo senza IVA")),
        Column.number("vat_percent", _("Aliquota")),
        Column.number("vat", _("IVA")),
        Column.number("tax_credit", _("Credito d’imposta")),
        Column.number("final_price", _("Prezzo finale")),
    ]
    rows = [
        [
            line["charge"].replace("_", " ") + ("" if line["from_formula"] else "\u00a0*"),
            span(*bounds(line)),
            line["unit"],
            _as_published(line["price"]),
            f"{number(Decimal(line['vat_percent']))}%",
            _as_published(line["vat"]),
            _as_published(line["tax_credit"]) if Decimal(line["tax_credit"]) else NOTHING,
            _as_published(line["final_price"]),
        ]
        for line in offer["prices"]
    ]
    differs = not all(line["from_formula"] for line in offer["prices"])
    return TextTable(
        "", columns, rows, _("* Prezzo praticato, diverso da quello che dà la formula.") if differs else ""
    )


def _formulas(offer: Content, first: date) -> Table:
    meanings, terms = offer["meanings"], offer["terms"]
    read = dict.fromkeys(row["name"] for row in offer["parameters"] if row["name"] not in {t["name"] for t in terms})
    rows = [[name, _("vedi i parametri"), meanings.get(name) or register_meaning(name), ""] for name in read]
    for term in terms:
        start = from_iso_month(term["valid_from"]) if term["valid_from"] else first
        when = timing(term["formula"], term["frequency"], start if start > first else None)
        rows.append([term["name"], formats.formula(term["formula"]), meanings.get(term["name"], ""), when])
    columns = [
        Column("name", _("Voce")),
        Column("formula", _("Formula o valore"), wide=True),
        Column("meaning", _("Significato"), wide=True),
        Column("timing", _("Aggiornamento")),
    ]
    return TextTable("", columns, rows)
