"""The register as a workbook whose formulas run from the published values to VR and VS."""

from django.utils.translation import gettext as _

from reporting.exports.provenance import reading_sentences, receipt_advice, receipt_of
from reporting.exports.register.layout import Layout
from reporting.exports.tables import Column, Table
from reporting.exports.xlsx_file import xlsx_bytes
from tariffs.results.years import ComputedYear


def register_workbook(year: ComputedYear, *, estimated: bool = True) -> bytes:
    """From the result back to its sources. Sheets with no row are left out."""
    layout = Layout(year, estimated=estimated, live_prices=True)
    prices, sources = layout.prices, layout.sources
    contracts, costs = [layout.lines, *filter(None, [layout.terms])], [layout.cells, layout.cells.own]
    figures = [*contracts, *costs] if year.summary.safeguard_chosen else [*costs, *contracts]
    behind = [
        *figures,
        prices.gas,
        prices.bills,
        prices.fuels,
        sources.market,
        sources.mixes,
        sources.own,
        layout.formulas,
        layout.rules,
    ]
    tables = [sheet.table() for sheet in (layout.summary, layout.networks, *(sheet for sheet in behind if sheet.rows))]
    return xlsx_bytes([*tables, _notes(year, layout)], names=layout.rules.names, made=layout.made)


def _notes(year: ComputedYear, layout: Layout) -> Table:
    guide = _(
        "Le celle blu su fondo giallo sono i dati di partenza; le altre cifre sono formule e si ricalcolano se li "
        "cambi. Ogni foglio legge quelli alla sua destra. Nelle formule una costante ha il suo simbolo."
    )
    notes = {
        _("Manca"): layout.missing,
        _("Avviso"): layout.warnings,
        _("Interpretazione"): reading_sentences(year),
        _("Ricevuta"): [*receipt_of(year.position), receipt_advice()],
    }
    rows = [(kind, text) for kind, texts in notes.items() for text in texts]
    return Table(_("Annotazioni"), [Column("kind", _("Tipo")), Column("text", _("Testo"), wide=True)], rows, guide)
