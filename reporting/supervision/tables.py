"""The table of all operators for a year."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from reporting.exports.figures import HEAT_PLACES
from reporting.exports.tables import Column, Table, Value
from reporting.returns.queries import Received
from reporting.submissions.columns import columns_by_key, value_of
from reporting.supervision.comparison import Trend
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
        Column.number("ricavi_fatture_eur", _("Ricavi nelle fatture collegate (€)"), CENT_PLACES),
        Column("esito", _("Esito del ricalcolo")),
        Column.number("vincolo_ricalcolato_eur", _("Vincolo ricalcolato (€)"), CENT_PLACES),
        Column.number("eccedenza_ricalcolata_eur", _("Eccedenza ricalcolata (€)"), CENT_PLACES),
        Column("conflitto", _("In conflitto")),
        Column("firmatari", _("Firmatari"), wide=True),
    ]
    rows = [_row(filer, for_programs) for filer in filers]
    return Table(_("Esercenti"), columns, [[*row, *[None] * (len(columns) - len(row))] for row in rows])


def _row(filer: Filer, for_programs: bool) -> Sequence[Value]:
    standing, first, sealed = filer.standing, filer.standing.first_filing, filer.figures
    state = filer.state if for_programs else filer.label
    known: list[Value] = [filer.vat, filer.name, standing.year, state, first.filed_on if first else None]
    if sealed is None:
        return known
    here, filing = standing.versions[0] if standing.versions else (None, standing.prior)
    return [
        *known,
        sealed.number,
        timezone.localdate(here.entry.recorded_at) if here else None,
        *((filing.filed_on, filing.protocol) if filing else (None, None)),
        sealed.safeguard,
        sealed.revenue_eur,
        sealed.cap_eur,
        sealed.deductions_eur,
        sealed.verdict.excess_eur,
        sealed.heat_mwh,
        sealed.invoiced_heat_mwh,
        " ".join(here.receipt) if here else None,
        sealed.invoiced_revenue_eur,
        *(_checked(filer.checked, for_programs) if filer.checked else ()),
    ]


def _checked(received: Received, for_programs: bool) -> Sequence[Value]:
    ours = received.assessment
    return [
        ours.status if for_programs else ours.get_status_display(),
        ours.cap_eur,
        received.verdict.excess_eur,
        received.conflict,
        "; ".join(map(str, received.file.signers)),
    ]


def comparison_table(rows: list[Trend]) -> Table:
    columns = [
        Column("partita_iva", _("Partita IVA")),
        Column("ragione_sociale", _("Ragione sociale"), wide=True),
        Column("anno", _("Anno")),
        Column.number("prezzo_eur_mwh", _("Ricavo medio (€/MWh)"), CENT_PLACES),
        Column("prezzo_anomalo", _("Ricavo medio anomalo")),
        Column.number("margine_percento", _("Margine (% del vincolo)"), 1),
        Column("margine_anomalo", _("Margine anomalo")),
        Column("solo_dichiarato", _("Solo dichiarato")),
        Column.number("saldo_eur", _("Saldo aperto a fine anno (€)"), CENT_PLACES),
    ]
    years = [[row.vat, row.name, *year] for row in rows for year in row.years if year]
    return Table(_("Confronto"), columns, years)


def networks_table(filers: list[Filer]) -> Table:
    columns = {key: column for key, column in columns_by_key().items() if key != "month"}
    rows = [
        [filer.vat, *(value_of(column, network[key]) for key, column in columns.items())]
        for filer in filers
        if filer.figures
        for network in filer.figures.networks
    ]
    return Table(_("Reti"), [Column("partita_iva", _("Partita IVA")), *columns.values()], rows)
