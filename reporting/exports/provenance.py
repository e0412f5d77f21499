"""What every report says about where it comes from and what it rests on."""

from datetime import datetime

from django.utils.translation import gettext as _

from tariffs.results.loading import Position
from tariffs.results.years import Year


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


def receipt_advice() -> str:
    return _(
        "Le righe della ricevuta identificano lo stato del registro da cui viene questo documento. Conservale altrove: "
        "con il comando «verify --receipt» rivelano ogni successiva riscrittura del registro fino a quel punto."
    )
