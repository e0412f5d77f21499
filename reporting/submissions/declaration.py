"""The return as the declaration that is signed and sent, with what it rests on in an annex."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from registers.formats import moment
from reporting.disclosure.tables import sections
from reporting.disclosure.wording import joined
from reporting.exports.pdf_file import (
    Addressee,
    Annex,
    Block,
    Bullets,
    Details,
    Heading,
    Paragraph,
    Signature,
    Verbatim,
)
from reporting.exports.provenance import receipt_advice
from reporting.exports.tables import Table

AUTHORITY = "Autorità di Regolazione per Energia Reti e Ambiente (ARERA)"
_IN_THE_ANNEX = ("unshipped_values",)
_MOST_ROWS = 400


def declaration(
    content: dict[str, Any], figures: list[Block], notes: dict[str, list[str]], now: datetime
) -> list[Block]:
    """`content` is the sealed JSON; `figures` are those of Art. 11.2; `notes` go to the annex, by title."""
    body: list[Block] = []
    annex: list[Block] = []
    for code, table, if_empty in sections(content):
        blocks: list[Block] = _for_paper(table) if table.rows else [Heading(table.title), Paragraph(if_empty)]
        (annex if code in _IN_THE_ANNEX else body).extend(blocks)
    for title, lines in notes.items():
        annex += [Heading(title), Bullets(lines)] if lines else []
    opening = _(
        "L’esercente, in persona del suo legale rappresentante, comunica per l’anno %(year)s i dati che seguono, ai "
        "sensi dell’articolo 11.2 del MTL-T (Allegato A alla deliberazione 638/2023/R/tlr)."
    )
    return [
        Addressee([_("Spettabile"), AUTHORITY]),
        Details([(label, text or "") for label, text in operator_details(content)]),
        Paragraph(opening % content),
        *figures,
        *body,
        Heading(_("Sigillo")),
        *map(Paragraph, seal_sentences(content, now)),
        Verbatim(content["receipt"]),
        _signature(content),
        Annex(_("Allegato: interpretazioni e fonti")),
        *annex,
        Heading(_("La ricevuta")),
        Paragraph(receipt_advice()),
    ]


def _for_paper(table: Table) -> list[Block]:
    rows = list(table.rows)
    if len(rows) <= _MOST_ROWS:
        return [table]
    rest = _("Altre righe: %(count)s. Sono tutte nei file XLSX e JSON, e nei dati allegati a questo PDF.")
    return [replace(table, rows=rows[:_MOST_ROWS]), Paragraph(rest % {"count": len(rows) - _MOST_ROWS})]


def operator_details(content: dict[str, Any]) -> list[tuple[str, str | None]]:
    """What is needed and not known is `None`, to be filled in by hand."""
    known = content["declarant"]
    rows = [
        (_("Esercente"), content["operator_name"]),
        (_("Partita IVA"), content["operator"]),
        (_("Codice fiscale"), known["tax_code"]),
        (_("Sede legale"), known["address"] or None),
        (_("PEC"), known["pec"]),
        (_("Legale rappresentante"), joined(known["representative"], known["office"]) or None),
    ]
    return [(label, text) for label, text in rows if text != ""]


def seal_sentences(content: dict[str, Any], now: datetime) -> list[str]:
    found = [_("Sigillata da %(author)s il %(time)s.") % {"author": content["sealed_by"], "time": moment(now)}]
    if accepted := [f"«{point['title']}»" for point in content["acknowledged"]]:
        found.append(_("Controlli non superati, che ha accettato: %(points)s.") % {"points": ", ".join(accepted)})
    return found


def _signature(content: dict[str, Any]) -> Signature:
    statement = _("Il legale rappresentante dichiara che questi dati corrispondono al registro dell’esercente.")
    if unshipped := len(content["unshipped_values"]):
        remark = _("L’allegato elenca i valori usati che il programma non fornisce (%(count)s), con le loro fonti.")
        statement += " " + remark % {"count": unshipped}
    name = content["declarant"]["representative"]
    return Signature(statement, [_("Luogo e data"), joined(_("Il legale rappresentante"), name)])


def disclosure_sheets(content: dict[str, Any]) -> list[Table]:
    """A section with nothing in it says so in its caption."""
    return [
        table if table.rows else Table(table.title, table.columns, [], if_empty)
        for _code, table, if_empty in sections(content)
    ]
