"""A billing system's export: a table with one row for each invoice line, under our headings or its own."""

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.imports.batch import Batch
from registers.imports.cells import label_key
from registers.imports.tables import Column, Row, choices_of
from registers.invoices.allocation.periods import whole_month
from registers.invoices.reading.documents import CREDIT_NOTES, MAX_NUMBER_CHARACTERS, Line
from registers.invoices.storing import staging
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
    Column("numero_fattura", "code", "number", ("numero", "numero documento"), about=_("Il numero della fattura.")),
    Column("data_fattura", "day", "date", ("data", "data documento"), about=_("La data della fattura.")),
    _optional(
        "tipo_documento",
        "choice",
        "type",
        _("Il tipo: TD01, TD04, fattura, nota di credito… Se manca, è una fattura."),
        "tipo",
        choices=_TYPES,
    ),
    _optional("cliente", "code", "customer", _("Il codice del cliente."), "codice cliente"),
    _optional("utenza", "code", "point", _("Il codice dell’utenza."), "codice utenza"),
    Column("descrizione", "text", "description", blank=True, about=_("La descrizione della riga.")),
    _optional("codice_articolo", "code", "article", _("Il codice della voce fatturata."), "articolo"),
    _optional("quantita", "number", "quantity", _("La quantità, nell’unità della riga.")),
    _optional("unita", "text", "unit", _("L’unità di misura: kWh, MWh, kW, mese…"), "unità di misura", "um"),
    _optional("dal", "day", "first_day", _("Il primo giorno della fornitura."), "inizio periodo"),
    _optional("al", "day", "last_day", _("L’ultimo giorno della fornitura."), "fine periodo"),
    _optional("mese", "month", "month", _("Il mese della fornitura, se mancano i due giorni."), "competenza"),
    Column(
        "importo_eur",
        "number",
        "amount",
        ("importo", "imponibile"),
        unit="€",
        additive=True,
        about=_("L’importo della riga, senza IVA."),
    ),
    _optional("aliquota_iva", "number", "vat_percent", _("L’aliquota IVA, in percento."), "aliquota", unit="%"),
)


def check_headings(headings: object) -> None:
    given = headings if isinstance(headings, dict) else {}
    names = {column.name for column in COLUMNS}
    if not (given.keys() <= names and all(isinstance(text, str) and label_key(text) for text in given.values())):
        raise ValidationError(
            gettext("Le colonne del tracciato sono: %(names)s.") % {"names": ", ".join(sorted(names))}
        )
    if missing := [column.name for column in COLUMNS if column.required and column.name not in given]:
        raise ValidationError(gettext("Indica anche le colonne: %(names)s.") % {"names": ", ".join(missing)})
    if len(set(map(label_key, given.values()))) < len(given):
        raise ValidationError(gettext("La stessa colonna del file è scelta due volte."))


def renamed_columns(headings: dict[str, str]) -> list[Column]:
    """Every mapped column must be in the file: losing one in silence would change the result."""
    return [
        replace(
            column, name=headings[column.name], aliases=(), required=True, blank=column.blank or not column.required
        )
        for column in COLUMNS
        if column.name in headings
    ]


@dataclass(eq=False)
class BillingLines:
    """One file's lines, on disk."""

    # By year, number and credit note or not: the document's ordinal, type and date.
    documents: dict[tuple[int, str, bool], tuple[int, str, date]] = field(default_factory=dict)
    _spool: IO[str] = field(default_factory=lambda: tempfile.SpooledTemporaryFile(1 << 20, "w+"))  # noqa: SIM115

    def add(self, row: Row, batch: Batch) -> None:
        values = row.values
        number, day, type_ = " ".join(values["number"].split()), values["date"], values.get("type") or "TD01"
        key = (day.year, number, type_ in CREDIT_NOTES)
        ordinal, *heading = self.documents.setdefault(key, (len(self.documents), type_, day))
        faults = dict(_faults(values))
        if heading != [type_, day]:
            faults["date"] = gettext("La stessa fattura ha in un’altra riga un’altra data o un altro tipo.")
        batch.problems += [Problem(message, row.place, name) for name, message in faults.items()]
        if not faults:
            self._spool.write(f"{ordinal} {staging.encode(type_, number, day.isoformat(), _line(values))}\n")

    def __iter__(self) -> Iterator[tuple[int, str]]:
        self._spool.seek(0)
        for text in self._spool:
            ordinal, content = text.split(" ", 1)
            yield int(ordinal), content


def _faults(values: dict[str, Any]) -> Iterable[tuple[str, str]]:
    if len(values["number"]) > MAX_NUMBER_CHARACTERS:
        yield "number", gettext("Il numero supera i %(limit)s caratteri.") % {"limit": MAX_NUMBER_CHARACTERS}
    for name in ("quantity", "amount", "vat_percent"):
        if abs(values.get(name) or 0) >= _LARGEST:
            yield name, gettext("Il numero è troppo grande per una fattura.")
    first, last = values.get("first_day"), values.get("last_day")
    if bool(first) != bool(last) or (first and last < first):
        yield "last_day", gettext("Il periodo ha bisogno di due date, la prima non dopo la seconda.")


def _figure(value: Decimal | None) -> str:
    return "" if value is None else f"{round(value, _MOST_PLACES).normalize() + 0:f}"


def _line(values: dict[str, Any]) -> Line:
    period = (values.get("first_day"), values.get("last_day"))
    if not period[0] and values.get("month"):
        period = whole_month(values["month"])
    codes = (("data", "UTENZA", "point"), ("article", "", "article"), ("customer", "", "customer"))
    first_day, last_day = (day.isoformat() if day else "" for day in period)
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
