"""A billing system's export: a table with one row for each invoice line, under our headings or its own."""

import json
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import IO, Any

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from registers.doubts.ranges import fits_heat
from registers.formats import number
from registers.imports.batch import Batch
from registers.imports.mappings import check_mapping
from registers.imports.models import INVOICE_LINES, ColumnMapping
from registers.imports.sheets import Sheet
from registers.imports.tables import Column, Row, choices_of, usual
from registers.invoices.allocation.periods import whole_month
from registers.invoices.mapping.units import kwh_in
from registers.invoices.reading.documents import CREDIT_NOTES, MAX_NUMBER_CHARACTERS, Line
from registers.invoices.storing import staging
from registers.invoices.storing.subtotals import Entry, sorted_out
from registers.refusals import Problem

_LARGEST, _MOST_PLACES = 10**13, 12
_TYPES = {
    **choices_of(f"TD{code:02}" for code in range(1, 30)),
    **dict.fromkeys(("fattura", "bolletta", "FT", "FA", "F"), "TD01"),
    **dict.fromkeys(("acconto",), "TD02"),
    **dict.fromkeys(("nota di credito", "nota di accredito", "NC"), "TD04"),
    **dict.fromkeys(("nota di debito", "ND"), "TD05"),
}


def _optional(name: str, kind: Any, field_name: str, about: Any, *aliases: str, **more: Any) -> Column:
    return Column(name, kind, field_name, aliases, required=False, about=about, **more)


COLUMNS = (
    Column(
        "numero_fattura",
        "code",
        "number",
        ("numero", "numero documento"),
        about=_("Il numero della fattura."),
        usual=usual("numero bolletta, fattura numero, fattura, documento, bolletta, invoice number"),
        carried=True,
    ),
    Column(
        "data_fattura",
        "day",
        "date",
        ("data", "data documento"),
        about=_("La data della fattura."),
        usual=usual("data emissione, data bolletta, invoice date"),
        carried=True,
    ),
    _optional(
        "sezionale",
        "code",
        "series",
        _("La serie della numerazione, se non è già nel numero."),
        *usual("serie, serie documento, serie fattura, sezionale iva, sez, suffisso, prefisso, registro iva, series"),
        carried=True,
        decisive=True,
    ),
    _optional(
        "tipo_documento",
        "choice",
        "type",
        _("Il tipo: TD01, TD04, fattura, nota di credito… Se manca, è una fattura."),
        "tipo",
        choices=_TYPES,
        usual=usual("tipologia documento, tipo fattura, document type"),
        carried=True,
        decisive=True,
    ),
    _optional("cliente", "code", "customer", _("Il codice del cliente."), "codice cliente", carried=True),
    _optional(
        "intestatario",
        "text",
        "name",
        _("Il nome del cliente."),
        usual=usual("nome cliente, ragione sociale, nominativo"),
        carried=True,
    ),
    _optional(
        "utenza",
        "code",
        "point",
        _("Il codice dell’utenza."),
        "codice utenza",
        usual=usual("punto di fornitura, codice fornitura, numero utenza, fornitura"),
        carried=True,
    ),
    Column(
        "descrizione",
        "text",
        "description",
        blank=True,
        about=_("La descrizione della riga."),
        usual=usual("descrizione riga, descrizione voce, descrizione articolo, voce, description"),
    ),
    _optional("codice_articolo", "code", "article", _("Il codice della voce fatturata."), "articolo"),
    _optional(
        "quantita",
        "number",
        "quantity",
        _("La quantità, nell’unità della riga."),
        usual=usual("q.tà, quantita fatturata, consumo, quantity"),
        signed=True,
    ),
    _optional(
        "unita",
        "text",
        "unit",
        _("L’unità di misura: kWh, MWh, kW, mese…"),
        "unità di misura",
        "um",
        "udm",
        decisive=True,
    ),
    _optional(
        "dal",
        "day",
        "first_day",
        _("Il primo giorno della fornitura."),
        "inizio periodo",
        usual=usual("periodo dal, competenza dal, data inizio periodo, data inizio"),
    ),
    _optional(
        "al",
        "day",
        "last_day",
        _("L’ultimo giorno della fornitura."),
        "fine periodo",
        usual=usual("periodo al, competenza al, data fine periodo, data fine"),
    ),
    _optional(
        "mese",
        "month",
        "month",
        _("Il mese della fornitura, se mancano i due giorni."),
        "competenza",
        usual=usual("mese di competenza, mese di riferimento"),
    ),
    Column(
        "importo_eur",
        "number",
        "amount",
        ("importo", "imponibile"),
        unit="€",
        additive=True,
        about=_("L’importo della riga, senza IVA."),
        usual=usual("importo riga, imponibile riga, importo netto, netto, amount"),
    ),
    _optional("aliquota_iva", "number", "vat_percent", _("L’aliquota IVA, in percento."), "aliquota", unit="%"),
    _optional(
        "fattura_rettificata",
        "code",
        "corrects",
        _("Il numero della fattura che questo documento corregge."),
        usual=usual("fattura collegata, fattura di riferimento, rif fattura, fattura stornata"),
        carried=True,
    ),
)


def is_plausible(values: Mapping[str, Any]) -> bool | None:
    """Only a line of energy has a price to judge."""
    kwh, quantity = kwh_in(values.get("unit", "")), values.get("quantity")
    return fits_heat(quantity * kwh / 1000, values["amount"]) if kwh and quantity and values["amount"] else None


def check_headings(headings: object) -> None:
    check_mapping(ColumnMapping.catalogue()[INVOICE_LINES], headings)


def renamed_columns(headings: dict[str, str]) -> list[Column]:
    """The columns of a table that has just these headings."""
    return [
        replace(
            column, name=headings[column.name], aliases=(), required=True, blank=column.blank or not column.required
        )
        for column in COLUMNS
        if column.name in headings
    ]


@dataclass(eq=False)
class BillingLines:
    """One file's lines, on disk. `finish` must follow the last."""

    # By year, number and credit note or not: the document's ordinal, type and date.
    documents: dict[tuple[int, str, bool], tuple[int, str, date]] = field(default_factory=dict)
    _spool: IO[str] = field(default_factory=lambda: tempfile.SpooledTemporaryFile(1 << 20, "w+"))  # noqa: SIM115
    _sheets: dict[Sheet, int] = field(default_factory=dict)
    _suspects: set[int] = field(default_factory=set)  # documents that may have subtotals, or be there twice
    _marks: set[int] = field(default_factory=set)
    _dropped: set[int] = field(default_factory=set)  # by position on disk

    def add(self, row: Row, batch: Batch) -> None:
        values = row.values
        own, day, type_ = _number(values), values["date"], values.get("type") or "TD01"
        key = (day.year, own, type_ in CREDIT_NOTES)
        ordinal, *heading = self.documents.setdefault(key, (len(self.documents), type_, day))
        faults = dict(_faults(values, own))
        if heading != [type_, day]:
            faults["date"] = gettext("La stessa fattura ha in un’altra riga un’altra data o un altro tipo.")
        if faults:
            batch.problems += [Problem(message, row.place, name) for name, message in faults.items()]
            return
        content = staging.encode(type_, own, _iso(day), _line(values), values.get("name"), values.get("corrects"))
        mark, suspect = hash((content, row.detail)), row.sums_up or not (values["description"] or values.get("article"))
        if suspect or mark in self._marks:
            self._suspects.add(ordinal)
        self._marks.add(mark)
        sheet = self._sheets.setdefault(row.sheet, len(self._sheets))
        self._spool.write(f"{ordinal} {sheet},{row.place.rpartition(' ')[2]},{mark},{suspect:d} {content}\n")

    def finish(self, batch: Batch) -> None:
        """Leaves out the subtotals, and the second copy of a document whose every line is there twice."""
        self._marks.clear()
        documents: dict[int, dict[int, tuple[str, Entry]]] = defaultdict(dict)
        for position, (ordinal, about, content) in enumerate(self._stored() if self._suspects else ()):
            if ordinal in self._suspects:
                documents[ordinal][position] = about, _entry(content, suspect=about.endswith("1"))
        subtotals, repeats = [], []
        for lines in documents.values():
            repeats += [(position, lines.pop(position)[0]) for position in _copies(lines)]
            positions = list(lines)
            for index, adds_up in sorted_out([entry for _about, entry in lines.values()]):
                about = lines[positions[index]][0]
                if adds_up:
                    subtotals.append((positions[index], about))
                else:
                    message = gettext(
                        "La riga sembra un totale, ma non è la somma di altre righe: eliminala o rinominala."
                    )
                    batch.problems.append(self._problem(message, about))
        self._dropped = {position for position, _about in (*subtotals, *repeats)}
        self._report(subtotals, repeats, batch)

    def _report(self, subtotals: list[tuple[int, str]], repeats: list[tuple[int, str]], batch: Batch) -> None:
        if subtotals:
            message = ngettext(
                "%(count)s riga è il totale di altre righe della sua fattura e non conta.",
                "%(count)s righe, a partire da questa, sono totali di altre righe della loro fattura e non contano.",
                len(subtotals),
            )
            batch.notices.append(self._problem(message % {"count": number(len(subtotals))}, min(subtotals)[1]))
        if not repeats:
            return
        if any((layout := batch.layouts.get(sheet)) and layout.totalled for sheet in self._sheets):
            message = gettext("Da qui una fattura è ripetuta, e il totale del file la conta due volte: eliminane una.")
            batch.problems.append(self._problem(message, min(repeats)[1]))
        else:
            message = gettext(
                "Le righe ripetute non si sommano, contano una volta sola. Sono %(count)s, a partire da questa."
            )
            batch.notices.append(self._problem(message % {"count": number(len(repeats))}, min(repeats)[1]))

    def _problem(self, message: str, about: str) -> Problem:
        sheet, row = map(int, about.split(",")[:2])
        return Problem(message, list(self._sheets)[sheet].at(row))

    def _stored(self) -> Iterator[tuple[int, str, str]]:
        self._spool.seek(0)
        for text in self._spool:
            ordinal, about, content = text.split(" ", 2)
            yield int(ordinal), about, content

    def __iter__(self) -> Iterator[tuple[int, str]]:
        lines = enumerate(self._stored())
        return ((ordinal, content) for position, (ordinal, _about, content) in lines if position not in self._dropped)


def _copies(lines: dict[int, tuple[str, Entry]]) -> list[int]:
    """Two equal lines among others are two lines, such as the fixed charges of two flats."""
    marks = {position: about.split(",")[2] for position, (about, _entry) in lines.items()}
    counts = Counter(marks.values())
    copies, seen = min(counts.values()), Counter[str]()
    later = []
    for position, mark in marks.items():
        seen[mark] += 1
        if seen[mark] * copies > counts[mark] + copies - 1:
            later.append(position)
    return later


def _entry(content: str, *, suspect: bool) -> Entry:
    line = Line(*json.loads(content)[3])
    point = next((code for where, _label, code in line.tags if where == "data"), "")
    return Entry(line.description, Decimal(line.amount), line.unit, point, suspect)


def _number(values: dict[str, Any]) -> str:
    """With its series, as the e-invoice has it."""
    own, series = " ".join(values["number"].split()), values.get("series", "").strip("/- ")
    own = own[:-2] if own.endswith(".0") and own[:-2].isdigit() else own  # a program printed it as a float
    has_it = not own.isdigit() and series.upper() in own.upper().replace("-", "/").replace(" ", "/").split("/")
    return f"{own}/{series}" if series and not has_it else own


def _faults(values: dict[str, Any], number: str) -> Iterable[tuple[str, str]]:
    if len(number) > MAX_NUMBER_CHARACTERS:
        yield "number", gettext("Il numero supera i %(limit)s caratteri.") % {"limit": MAX_NUMBER_CHARACTERS}
    for name in ("quantity", "amount", "vat_percent"):
        if abs(values.get(name) or 0) >= _LARGEST:
            yield name, gettext("Il numero è troppo grande per una fattura.")
    first, last = values.get("first_day"), values.get("last_day")
    if bool(first) != bool(last) or (first and last < first):
        yield "last_day", gettext("Il periodo ha bisogno di due date, la prima non dopo la seconda.")


@lru_cache(maxsize=4096)
def _iso(day: date | None) -> str:
    return day.isoformat() if day else ""


def _figure(value: Decimal | None) -> str:
    return "" if value is None else f"{round(value, _MOST_PLACES).normalize() + 0:f}"


def _line(values: dict[str, Any]) -> Line:
    period = (values.get("first_day"), values.get("last_day"))
    if not period[0] and values.get("month"):
        period = whole_month(values["month"])
    codes = (("data", "UTENZA", "point"), ("article", "", "article"), ("customer", "", "customer"))
    first_day, last_day = map(_iso, period)
    return Line(
        number="",
        description=values["description"],
        quantity=_figure(values.get("quantity")),
        unit=values.get("unit", ""),
        first_day=first_day,
        last_day=last_day,
        price="",
        amount=_figure(values["amount"]),
        vat_percent=_figure(values.get("vat_percent")),
        vat_nature="",
        tags=[(where, label, values[name]) for where, label, name in codes if values.get(name)],
    )
