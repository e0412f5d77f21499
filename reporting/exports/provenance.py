"""What every report says about where it comes from and what it rests on."""

from datetime import datetime

from django.utils.translation import gettext as _

from registers.doubts.checks import open_doubts
from registers.ledger.position import Position
from tariffs.results.years import Year

MOST_DOUBTS = 3


def receipt_of(position: Position) -> list[str]:
    """The head of the operator's chain and of the shared one, as `verify --receipt` takes them."""
    return [entry.receipt for entry in (position.own, position.shared) if entry]


def last_written(position: Position) -> datetime:
    return max(entry.recorded_at for entry in (position.own, position.shared) if entry)


def operator_name(year: Year) -> str:
    return year.summary.profile.name if year.summary.profile else ""


def issuer(name: str, vat: str) -> str:
    return _("%(name)s · partita IVA %(vat)s") % {"name": name, "vat": vat}


def reading_sentences(year: Year) -> list[str]:
    return [_("Art. %(article)s. %(text)s") % {"article": r.article, "text": _(r.text)} for r in year.readings]


def doubt_warnings(year: Year) -> list[str]:
    """Doubts are about today's register. They are named and not quoted, since one may quote a customer's code."""
    found = open_doubts(year.operator, year.summary.year)
    if not found or year.position != Position.at(year.operator):
        return []
    text = _("Cifre che sembrano fuori scala, non confermate: %(count)s (%(subjects)s). L’esito può essere sbagliato.")
    subjects = "; ".join(doubt.subject for doubt in found[:MOST_DOUBTS]) + "; …" * (len(found) > MOST_DOUBTS)
    return [text % {"count": len(found), "subjects": subjects}]


def receipt_advice() -> str:
    return _(
        "Le righe della ricevuta identificano lo stato del registro da cui viene questo documento. Conservale altrove: "
        "con il comando «verify --receipt» rivelano ogni successiva riscrittura del registro fino a quel punto."
    )
