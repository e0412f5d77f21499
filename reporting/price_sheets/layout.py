"""Published content as titles, sentences and tables, which the page and the PDF both show."""

from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.months import from_iso_month, months_between
from registers.pages import formats
from registers.pages.formats import NOTHING, month_name, month_short, number
from reporting.exports.provenance import issuer
from reporting.exports.tables import Column, Table
from reporting.price_sheets.content import Content
from reporting.price_sheets.models import Publication
from reporting.safeguard.rows import is_number, register_meaning, texts, timing


class TextTable(Table):
    def cells(self) -> list[list[tuple[Column, object]]]:
        """For a template, which cannot pair a row with the columns."""
        return [list(zip(self.columns, row, strict=True)) for row in self.rows]


class OfferLayout(NamedTuple):
    title: str
    prices: Table
    method: list[Table]


class Layout(NamedTuple):
    title: str
    issuer: str
    subtitle: str
    paragraphs: list[str]
    offers: list[OfferLayout]


def title_of(content: Content) -> str:
    if content["kind"] == Publication.Kind.NOTICE:
        return _("Applicazione della clausola di salvaguardia nel %(year)s") % {"year": content["first_month"][:4]}
    return _("Prezzi del teleriscaldamento: %(network)s") % {"network": content["network_name"]}


def period_of(content: Content) -> str:
    first, last = (month_name(month) for month in _bounds(content))
    return first if first == last else _("da %(first)s a %(last)s") % {"first": first, "last": last}


def lay_out(content: Content) -> Layout:
    author = issuer(content["operator_name"], content["operator"])
    subtitle = _("Validità: %(period)s") % {"period": period_of(content)}
    if content["kind"] == Publication.Kind.NOTICE:
        basis = _("Questo avviso è pubblicato ai sensi dell’articolo 11.1 dello stesso metodo tariffario.")
        return Layout(title_of(content), author, subtitle, [_notice(content), basis], [])
    paragraphs = [_("Il prezzo finale è il prezzo senza IVA, più l’IVA, meno il credito d’imposta dove spetta.")]
    if content["safeguard"]:
        paragraphs.append(_notice(content))
    months = list(months_between(*_bounds(content)))
    return Layout(title_of(content), author, subtitle, paragraphs, [_offer(each, months) for each in content["offers"]])


def _offer(offer: Content, months: list[date]) -> OfferLayout:
    title = f"{offer['category_name']} · {offer['contract_type']}"
    return OfferLayout(title, _prices(offer), [_formulas(offer, months[0]), *_parameters(offer, months)])


def _notice(content: Content) -> str:
    message = _(
        "Per l’anno %(year)s %(name)s applica la clausola di salvaguardia prevista dall’articolo 7 del Metodo "
        "Tariffario Teleriscaldamento per il periodo transitorio (MTL-T, Allegato A alla deliberazione "
        "638/2023/R/tlr), in luogo del vincolo ai ricavi definito dall’Autorità di Regolazione per Energia Reti e "
        "Ambiente."
    )
    return message % {"year": content["first_month"][:4], "name": content["operator_name"]}


def _bounds(content: Content) -> tuple[date, date]:
    return from_iso_month(content["first_month"]), from_iso_month(content["last_month"])


def _span(first: date, last: date) -> str:
    return month_short(first) if first == last else f"{month_short(first)}–{month_short(last)}"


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
            _span(*_bounds(line)),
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


def _parameters(offer: Content, months: list[date]) -> list[Table]:
    """The values that the formulas do not spell out, with one column for each run of equal months."""
    fixed = {term["name"] for term in offer["terms"] if is_number(term["formula"])}
    shown = [row for row in offer["parameters"] if row["symbol"] not in fixed or len(set(row["values"])) > 1]
    if not shown:
        return []
    by_month = zip(months, zip(*(row["values"] for row in shown), strict=True), strict=True)
    runs = [(values, [month for month, _same in run]) for values, run in groupby(by_month, lambda pair: pair[1])]
    columns = [Column("name", _("Parametro"), wide=True)]
    columns += (Column.number("", _span(run[0], run[-1])) for _values, run in runs)
    rows = [
        [
            f"{row['symbol']} ({row['unit']})" if row["unit"] else row["symbol"],
            *texts([values[place] and Decimal(values[place]) for values, _run in runs]),
        ]
        for place, row in enumerate(shown)
    ]
    return [TextTable("", columns, rows)]
