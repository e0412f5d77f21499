"""The table of all operators for a year."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from reporting.exports.figures import HEAT_PLACES
from reporting.exports.tables import Column, Table, Value
from reporting.submissions.columns import columns_by_key, value_of
from reporting.supervision.overview import Filer
from tariffs.method.arithmetic import CENT_PLACES


def operators_table(filers: list[Filer], *, for_programs: bool) -> Table:
    """Programs get each state's code, people its label."""
    columns = [
        Column("partita_iva", _("Partita IVA")),
        Column("ragione_sociale", _("Ragione sociale"), wide=True),
        Column("anno", _("Anno")),
        Column("stato", _("Stato")),
        Column("primo_invio", _("Primo invio")),
        Column("rettifica", _("Rettifica")),
        Column("sigillata_il", _("Sigillata il")),
        Column("inviata_il", _("Inviata il")),
        Column("protocollo", _("Protocollo")),
        Column("salvaguardia", _("Salvaguardia")),
        Column.number("ricavi_eur", _("Ricavi (€)"), CENT_PLACES),
        Column.number("vincolo_eur", _("Vincolo VR o VS (€)"), CENT_PLACES),
        Column.number("detrazioni_eur", _("Detrazioni (€)"), CENT_PLACES),
        Column.number("eccedenza_eur", _("Eccedenza (€)"), CENT_PLACES),
        Column.number("calore_mwh", _("Calore (MWh)"), HEAT_PLACES),
        Column.number("calore_fatture_mwh", _("Calore nelle fatture collegate (MWh)"), HEAT_PLACES),
        Column("ricevuta", _("Ricevuta"), wide=True),
    ]
    rows = [_row(filer, filer.state if for_programs else filer.label) for filer in filers]
    return Table(_("Esercenti"), columns, [[*row, *[None] * (len(columns) - len(row))] for row in rows])


def _row(filer: Filer, state: str) -> Sequence[Value]:
    standing, first = filer.standing, filer.standing.first_filing
    known: list[Value] = [filer.vat, filer.name, standing.year, state, first.filed_on if first else None]
    if not standing.versions:
        return known
    sealed, filing = standing.versions[0]
    return [
        *known,
        sealed.number,
        timezone.localdate(sealed.entry.recorded_at),
        *((filing.filed_on, filing.protocol) if filing else (None, None)),
        sealed.safeguard,
        sealed.revenue_eur,
        sealed.cap_eur,
        sealed.deductions_eur,
        sealed.verdict.excess_eur,
        sealed.heat_mwh,
        sealed.invoiced_heat_mwh,
        " ".join(sealed.receipt),
    ]


def networks_table(filers: list[Filer]) -> Table:
    columns = {key: column for key, column in columns_by_key().items() if key != "month"}
    rows = [
        [filer.vat, *(value_of(column, network[key]) for key, column in columns.items())]
        for filer in filers
        if filer.standing.latest
        for network in filer.standing.latest.networks
    ]
    return Table(_("Reti"), [Column("partita_iva", _("Partita IVA")), *columns.values()], rows)
