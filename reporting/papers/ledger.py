"""The papers about the register itself: its log, and the auditors' findings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from registers.findings import queries as found
from registers.findings.models import FindingReply
from registers.ledger.models import Entry
from reporting.exports.tables import Column, Table, Value
from reporting.history import queries


def _when(entry: Entry) -> str:
    return timezone.localtime(entry.recorded_at).isoformat(" ", "seconds")


def log(vat: str, **wanted: Any) -> Table:
    columns = [
        Column("catena", _("Catena")),
        Column.number("numero", _("Numero"), 0),
        Column("data_ora", _("Data e ora")),
        Column("autore", _("Autore")),
        Column("operazione", _("Operazione")),
        Column("contenuto", _("Contenuto"), wide=True),
        Column("motivo", _("Motivo"), wide=True),
        Column("impronta", _("Impronta")),
    ]
    rows = (
        (
            *(entry.chain, entry.number, _when(entry), entry.author, entry.action),
            ", ".join(f"{name}: {count}" for _table, name, count in queries.contents(entry)),
            *(entry.reason, entry.hash),
        )
        for entry in queries.filter_entries(queries.entries_seen_by(vat), **wanted).iterator()
    )
    return Table(_("Storico"), columns, rows)


def findings(vat: str, as_of: datetime | None = None, **wanted: Any) -> Table:
    """A row for each finding, then one for each turn of its exchange."""
    replies: dict[int, list[FindingReply]] = defaultdict(list)
    for reply in FindingReply.objects.of(vat, as_of).select_related("entry").order_by("number"):
        replies[reply.finding].append(reply)

    def rows() -> Iterator[Sequence[Value]]:
        for finding in found.findings(vat, as_of).filter(**wanted).order_by("number"):
            year = str(finding.year or "")
            heading = (finding.number, finding.title, year, str(found.State(finding.state).label))
            yield *heading, _("rilievo"), _when(finding.entry), finding.entry.author, finding.text
            for reply in replies[finding.number]:
                yield *heading, reply.get_kind_display(), _when(reply.entry), reply.entry.author, reply.text

    columns = [
        Column.number("numero", _("Numero"), 0),
        Column("oggetto", _("Oggetto"), wide=True),
        Column("anno", _("Anno")),
        Column("stato", _("Stato")),
        Column("intervento", _("Intervento")),
        Column("data_ora", _("Data e ora")),
        Column("autore", _("Autore")),
        Column("testo", _("Testo"), wide=True),
    ]
    return Table(_("Rilievi"), columns, rows())
