"""The four files of a submission. We know of no upload format at ARERA: these follow the letters of Art. 11.2."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from registers.formats import day, moment
from reporting.exports.csv_file import csv_bytes
from reporting.exports.figures import HEAT_PLACES
from reporting.exports.json_report import json_bytes
from reporting.exports.pdf_file import Block, Document, Note, pdf_bytes
from reporting.exports.provenance import issuer, reading_sentences
from reporting.exports.tables import Column, Figure, Table, Value
from reporting.exports.xlsx_file import xlsx_bytes
from reporting.prior.comparison import departures
from reporting.prior.models import PriorFiling
from reporting.seals.models import Submission
from reporting.submissions.columns import columns_by_key, value_of
from reporting.submissions.content import submission_json
from reporting.submissions.declaration import declaration, disclosure_sheets, operator_details, seal_sentences
from reporting.submissions.differences import differences
from reporting.submissions.draft import Draft
from reporting.submissions.flat import flat_table
from reporting.submissions.restating import restated
from tariffs.method.arithmetic import CENT_PLACES
from tariffs.results.years import ComputedYear


def submission_files(
    year: ComputedYear, draft: Draft, previous: Submission | None, reason: str, now: datetime, author: str = ""
) -> dict[str, bytes]:
    """By format."""
    submission = draft.submission
    content = submission_json(year, draft, previous, reason, now, author)
    sender = issuer(submission.operator_name, year.operator)
    sealed = _("Comunicazione ai sensi dell’articolo 11.2 del MTL-T, sigillata il %(time)s.") % {"time": moment(now)}
    subject = _("Ricavi e vincolo ai ricavi del servizio di teleriscaldamento, ai sensi dell’articolo 11.2 del MTL-T")
    headline, networks = _headline(submission), _listing(_("Reti (lettera e)"), submission.networks)
    changes = [_changes(previous, year, content)] if submission.number else []
    notes = {
        _("Avvisi"): content["warnings"],
        _("Regole applicate"): [content["rules"]],
        _("Interpretazioni adottate dove il testo tace"): reading_sentences(year),
        _("Costanti che non vengono dal testo di una delibera"): content["assumed_constants"],
        _("Valori dichiarati dall’esercente"): content["declared_values"],
        _("Valori di mercato di seconda mano, non verificati sulla fonte"): content["unverified_values"],
    }

    figures: list[Block] = [headline, *map(Note, content["warnings"]), *_for_a_page(networks), *changes]
    blocks = declaration(content, figures, dict(list(notes.items())[1:]), now)
    noted = [(label, text) for label, text in operator_details(content) if text]
    closing = {_("Sigillo"): seal_sentences(content, now), _("Ricevuta"): submission.receipt}
    noted += [(title, line) for title, lines in {**notes, **closing}.items() for line in lines]
    sheets = [
        replace(headline, title=_("Comunicazione"), caption=f"{submission}. {sender}. {sealed}"),
        networks,
        _listing(_("Mesi"), draft.months),
        *changes,
        *disclosure_sheets(content),
        Table(_("Annotazioni"), [Column("kind", _("Tipo"), wide=True), Column("text", _("Testo"), wide=True)], noted),
    ]
    return {
        "pdf": pdf_bytes(Document(str(submission), sender, now, blocks, content, subject)),
        "xlsx": xlsx_bytes(sheets, made=now),
        "csv": csv_bytes(flat_table(content)),
        "json": json_bytes(content),
    }


def _headline(submission: Submission) -> Table:
    cap = (
        ("c", _("Vincolo di salvaguardia VS (art. 7.1), in luogo del vincolo ai ricavi"))
        if submission.safeguard
        else ("b", _("Vincolo ai ricavi VR (art. 4.1)"))
    )
    rows: list[Sequence[Value]] = [
        ("a", _("Ricavi del servizio di teleriscaldamento"), submission.revenue_eur, "€"),
        (*cap, submission.cap_eur, "€"),
        ("d", _("Calore erogato e fatturato agli utenti"), Figure(submission.heat_mwh, HEAT_PLACES), "MWh"),
    ]
    if submission.invoiced_heat_mwh is not None:
        label = _("Calore che risulta dalle fatture collegate al registro")
        rows.append(("d", label, Figure(submission.invoiced_heat_mwh, HEAT_PLACES), "MWh"))
    if submission.deductions_eur:
        rows.append(("", _("Detrazioni di eccedenze precedenti (art. 8.2)"), submission.deductions_eur, "€"))
        rows.append(("", _("Vincolo al netto delle detrazioni"), submission.net_cap_eur, "€"))
    if submission.in_scope:
        over = submission.verdict.is_over
        outcome = _("Oltre il vincolo: eccedenza (art. 8.2)") if over else _("Entro il vincolo: margine")
        rows.append(("", outcome, abs(submission.headroom_eur), "€"))
    columns = [
        Column("letter", _("Lettera")),
        Column("label", _("Voce"), wide=True),
        Column.number("value", _("Valore"), CENT_PLACES),
        Column("unit", _("Unità")),
    ]
    return Table(_("Dati dell’articolo 11.2"), columns, rows)


def _listing(title: str, rows: list[dict[str, Any]]) -> Table:
    """Without the columns that no row fills."""
    columns = {key: column for key, column in columns_by_key().items() if any(row.get(key) is not None for row in rows)}
    return Table(
        title, list(columns.values()), [[value_of(column, row[key]) for key, column in columns.items()] for row in rows]
    )


def _for_a_page(networks: Table) -> list[Table]:
    """The invoices' columns, if there are any, as a table of their own."""
    invoiced = ("calore_fatture_mwh", "ricavi_fatture_eur")
    own = [column.key for column in networks.columns if column.key not in invoiced]
    if len(own) == len(networks.columns):
        return [networks]
    return [networks.only(*own), replace(networks.only("rete", "nome", *invoiced), title=_("Fatture collegate"))]


def _changes(previous: Submission | None, year: ComputedYear, content: dict[str, Any]) -> Table:
    """With no `previous`, from what was filed before the register was kept."""
    columns = [
        Column("network", _("Rete")),
        Column("label", _("Voce"), wide=True),
        Column.number("before", _("Prima")),
        Column.number("after", _("Ora")),
    ]
    replaced, rows = _since_seal(previous, year, content) if previous else _since_filing(year)
    caption = _("Sostituisce: %(previous)s. Motivo: %(reason)s") % {"previous": replaced, "reason": content["reason"]}
    return Table(_("Che cosa cambia"), columns, rows, caption)


def _since_seal(previous: Submission, year: ComputedYear, content: dict[str, Any]) -> tuple[str, list[Sequence[Value]]]:
    moved = ((found.network or _("Totale"), found.label, *found.cells) for found in differences(previous, year))
    updated = (("", found.label, None, _("aggiornato")) for found in restated(previous, content))
    return str(previous), [*moved, *updated]


def _since_filing(year: ComputedYear) -> tuple[str, list[Sequence[Value]]]:
    filed = year.position.current(PriorFiling).get(year=year.summary.year)
    rows: list[Sequence[Value]] = [
        (row.network or _("Totale"), row.label, Figure(row.filed, row.places), Figure(row.register, row.places))
        for row in departures(filed, year.summary)
        if row.register is not None
    ]
    if filed.safeguard != year.summary.safeguard_chosen:
        rows.append((_("Totale"), _("Salvaguardia"), filed.safeguard, year.summary.safeguard_chosen))
    sent = {"day": day(filed.filed_on), "protocol": filed.protocol}
    return _("la comunicazione inviata il %(day)s, protocollo %(protocol)s") % sent, rows
