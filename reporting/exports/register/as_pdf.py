"""The register as PDF/A, with the JSON report attached."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from registers.formats import number
from reporting.exports.json_report import year_json
from reporting.exports.pdf_file import Block, Bullets, Document, Heading, Note, Paragraph, Verbatim, pdf_bytes
from reporting.exports.provenance import reading_sentences, receipt_advice, receipt_of
from reporting.exports.register.layout import Layout
from reporting.exports.register.sheets import Sheet
from tariffs.results.years import ComputedYear

MOST_ROWS = 2000  # of one table
MOST_MISSING = 40


def register_pdf(year: ComputedYear) -> bytes:
    layout = Layout(year)
    blocks: list[Block] = []
    if layout.missing:
        blocks.append(Note(_("L’anno non è completo: i totali sono parziali.")))
    blocks.append(replace(layout.summary.table(), title=_("Sintesi"), caption=""))
    blocks += map(Note, layout.warnings)
    if layout.missing:
        blocks += [Heading(_("Che cosa manca")), Bullets(_abridged(layout.missing))]
    for sheet, keys in _under_safeguard(layout) if year.summary.safeguard_chosen else _under_avoided_cost(layout):
        if len(sheet.rows) > MOST_ROWS:
            elsewhere = _("Le %(count)s righe sono nei dati allegati a questo PDF (dati.json) e nella cartella Excel.")
            blocks += [Heading(sheet.title), Paragraph(elsewhere % {"count": number(len(sheet.rows))})]
        elif sheet.rows:
            blocks.append(sheet.table().only(*keys))
    blocks += [Heading(_("Interpretazioni adottate dove il testo tace")), Bullets(reading_sentences(year))]
    blocks += [Heading(_("Ricevuta")), Verbatim(receipt_of(year.position)), Paragraph(receipt_advice())]
    title = _("Registro del vincolo ai ricavi %(year)s") % {"year": year.summary.year}
    return pdf_bytes(
        Document(title, layout.issuer, layout.made, blocks, year_json(year), layout.subtitle, landscape=True)
    )


def _abridged(missing: list[str]) -> list[str]:
    rest = _("L’elenco prosegue nei dati allegati (dati.json).")
    return [*missing[:MOST_MISSING], rest] if len(missing) > MOST_MISSING else missing


def _all_but(sheet: Sheet, *left_out: str) -> tuple[Sheet, list[str]]:
    return sheet, [key for key in sheet.places if key not in left_out]


def _under_avoided_cost(layout: Layout) -> Iterator[tuple[Sheet, list[str]]]:
    """Art. 9.1."""
    yield layout.networks, ["network", "name", "gamma", "heat", "revenue", "cap", "unpriced"]
    yield _all_but(layout.sources.mixes)
    yield _all_but(layout.cells, "gamma", "iva_combustibile", "iva_calore", "mancante")
    yield _all_but(layout.formulas)
    yield _all_but(layout.cells.own, "formula")
    yield from map(_all_but, (layout.prices.gas, layout.prices.fuels, layout.sources.own))
    yield _all_but(layout.sources.market, "working", "working_unit", "share")
    yield _all_but(layout.rules)


def _under_safeguard(layout: Layout) -> Iterator[tuple[Sheet, list[str]]]:
    """Art. 9.2."""
    yield _all_but(layout.networks, "cap", "unpriced", "priced", "ante")
    yield _all_but(layout.sources.mixes)
    yield _all_but(layout.lines, "prezzo_ante", "ricavi_ante_eur", "mancante")
    layout.cells.title, layout.cells.caption = _("Calore erogato e ricavi"), ""
    yield layout.cells, ["rete", "categoria", "mese", "calore_mwh", "ricavi_eur"]
    yield _all_but(layout.rules)
