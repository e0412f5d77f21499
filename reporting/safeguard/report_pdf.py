"""The Art. 10.2 report as PDF/A, with its figures attached in full."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from registers.formats import month_short
from registers.months import iso_month
from reporting.exports.json_report import figure, sentences
from reporting.exports.pdf_file import Block, Bullets, Document, Heading, Note, Paragraph, Verbatim, pdf_bytes
from reporting.exports.provenance import issuer, last_written, receipt_advice, receipt_of
from reporting.exports.tables import Column, Table
from reporting.safeguard.price_report import PriceReport
from reporting.safeguard.report_wording import report_wording
from reporting.safeguard.rows import ShownRow
from tariffs.contracts.monthly import Row

FORMAT = 1


def report_json(report: PriceReport) -> dict[str, Any]:
    """Every list of values has one for each month."""

    def row_json(row: Row) -> dict[str, Any]:
        values = [figure(value) for value in row.values]
        return {"symbol": row.symbol, "unit": row.unit, "frequency": row.frequency, "values": values}

    return {
        "format": FORMAT,
        "operator": report.position.operator,
        "year": report.prices.year,
        "contract_type": report.contract_type,
        "description": report.profile.description,
        "tolerance_percent": figure(report.profile.tolerance_percent),
        "terms": [
            {
                "name": term.name,
                "meaning": report.profile.meanings.get(term.name, ""),
                "formula": term.formula,
                "unit": term.unit,
                "frequency": term.frequency,
                "valid_from": term.valid_from and iso_month(term.valid_from),
                "initial_value": figure(term.initial_value),
                "quantity": term.quantity,
                "year_start": term.year_start,
                "days": term.days,
            }
            for term in report.terms
        ],
        "quantities": [{"name": name, "values": list(map(figure, sums))} for name, sums in report.quantities.items()],
        "sections": [
            {
                "places": [place._asdict() for place in section.places if place.network],
                "parameters": [row_json(row) for row in section.table.rows],
                "charged": [
                    {
                        "name": term.term.name,
                        "values": [figure(month.charged) for month in term.months],
                        "flagged": [month.flagged for month in term.months],
                    }
                    for term in section.compared
                ],
            }
            for section in report.sections
        ],
        "capped": [
            {
                "places": [place._asdict() for place in section.places],
                "gamma": figure(section.gamma),
                "parameters": [row_json(row) for row in section.rows],
            }
            for section in report.cap_sections
        ],
        "missing": sentences(report.gaps),
    }


def report_pdf(report: PriceReport) -> bytes:
    position, year = report.position, report.prices.year
    profile = report.prices.inputs.profile(year)
    title = _("Relazione %(year)s: %(name)s") % {"year": year, "name": report.contract_type}
    subtitle = _("Condizioni economiche di fornitura ante regolazione (art. 10.2).")
    author = issuer(profile.name if profile else "", position.operator)
    blocks = list(_blocks(report))
    return pdf_bytes(Document(title, author, last_written(position), blocks, report_json(report), subtitle, True))


def _blocks(report: PriceReport) -> Iterator[Block]:
    words = report_wording(report)
    by_month = [
        Column("name", _("Voce"), wide=True),
        *(Column.number(iso_month(month), month_short(month)) for month in report.months),
    ]

    def monthly(title: str, caption: str, rows: list[ShownRow]) -> Table:
        cells = [[_label(row), *row.texts * (len(report.months) // len(row.texts))] for row in rows]
        return Table(title, by_month, cells, caption)

    yield Paragraph(words["verdict"]) if report.comparisons and not report.flagged else Note(words["verdict"])
    if report.gaps:
        yield from (Heading(_("Che cosa manca")), Bullets(sentences(report.gaps)))
    yield Heading(_("Metodo"))
    yield from map(Paragraph, filter(None, words["description"].splitlines()))
    yield _method(words)
    if words["quantities"]:
        yield from (Heading(_("Come si contano le quantità")), Paragraph(words["quantities_lead"]), _quantities(words))
    if words["summed"]:
        yield monthly("", _("Somma su tutte le utenze della tipologia"), words["summed"])
    yield Heading(_("Valore di ogni parametro, mese per mese"))
    yield from (monthly("", section["where"], section["rows"]) for section in words["sections"])
    yield Heading(_("Prezzo della formula e prezzo praticato"))
    for section in words["sections"]:
        yield monthly("", section["where"], [row for term in section["compared"] for row in _compared(term)])
    if report.flagged:
        yield Paragraph(_("Il segno ! indica una differenza oltre la tolleranza."))
    if words["cap_sections"]:
        yield from (Heading(_("Con il tetto al gas (art. 7.2)")), Paragraph(words["cap"]))
        for section in words["cap_sections"]:
            yield monthly("", section["where"], section["rows"])
            yield from [Note(section["raised"])] if section["raised"] else ()
    yield from (Heading(_("Ricevuta")), Paragraph(receipt_advice()), Verbatim(receipt_of(report.position)))


def _label(row: ShownRow) -> str:
    details = ", ".join(filter(None, (row.unit, row.note)))
    return f"{row.symbol} ({details})" if details else row.symbol


def _method(words: dict[str, Any]) -> Table:
    columns = [
        Column("name", _("Voce")),
        Column("meaning", _("Significato"), wide=True),
        Column("formula", _("Formula o fonte"), wide=True),
        Column("unit", _("Unità")),
        Column("timing", _("Aggiornamento")),
    ]
    entries = [*({**read, "formula": read["source"], "timing": ""} for read in words["inputs"]), *words["terms"]]
    return Table("", columns, [[entry[column.key] for column in columns] for entry in entries])


def _quantities(words: dict[str, Any]) -> Table:
    columns = [
        Column("name", _("Voce")),
        Column("formula", _("Quantità di ogni utenza"), wide=True),
        Column("words", _("Significato"), wide=True),
    ]
    return Table("", columns, [[entry[column.key] for column in columns] for entry in words["quantities"]])


def _compared(term: dict[str, Any]) -> list[ShownRow]:
    differences = [f"! {text}" if flagged else text for text, flagged in term["differences"]]
    return [
        ShownRow(term["name"], _("da formula"), term["unit"], term["formula"]),
        ShownRow(term["name"], _("praticato"), "", term["charged"]),
        ShownRow(term["name"], _("differenza"), "", differences),
    ]
