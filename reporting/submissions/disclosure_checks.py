"""The lines of the closing checklist on what the return will disclose, and on who declares it."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from registers.formats import NOTHING, euro, signed_euro
from reporting.declarant.models import Declarant
from reporting.disclosure import wording
from reporting.disclosure.wording import amount, joined
from reporting.submissions.checks import Check, Item
from tariffs.results.years import Year


def disclosure_checks(disclosures: dict[str, Any]) -> Iterator[Check]:
    yield _departures(disclosures["departures"], disclosures["departures_effect"])
    if disclosures["exclusions"]:
        yield _exclusions(disclosures["exclusions"])
    if disclosures["bridge"]:
        yield _bridge(disclosures["bridge"])
    if disclosures["bridge"] or disclosures["completeness"]:
        yield _completeness(disclosures["completeness"])


def _signed(text: str | None) -> str:
    return NOTHING if (value := amount(text)) is None else signed_euro(value)


def _departures(departures: list[wording.Item], effect: str | None) -> Check:
    title = _("Scostamenti dai valori forniti")
    if not departures:
        return Check("departures", "passed", title, _("Nessuna costante, formula o valore fornito è stato cambiato."))
    text = _(
        "Il calcolo usa costanti, formule o valori diversi da quelli forniti con il programma. Effetto sul vincolo: "
        "%(effect)s. La comunicazione li riporta, con autore e motivo."
    )
    items = [Item(f"{wording.departure_name(item)}: {_signed(item['effect'])}") for item in departures]
    return Check("departures", "acknowledge", title, text % {"effect": _signed(effect)}, items)


def _exclusions(exclusions: list[wording.Item]) -> Check:
    text = _("I loro ricavi restano fuori da R. La comunicazione le riporta, con mesi, calore e ricavi.")
    items = [Item(f"{item['network']}, {wording.months_in(item)}: {euro(amount(item['R']))}") for item in exclusions]
    return Check("exclusions", "listed", _("Reti escluse (art. 2.3)"), text, items)


def _bridge(bridge: wording.Item) -> Check:
    title = _("Esclusioni decise e differenze spiegate")
    items = [Item(f"{step['label']}: {_signed(step['amount'])}") for step in bridge["steps"] if step["acknowledge"]]
    if not items:
        return Check(
            "bridge", "passed", title, _("Nessun passo dal fatturato a R dipende da una decisione o da una nota.")
        )
    text = _(
        "Questi passi dal fatturato a R dipendono dal giudizio di una persona. La comunicazione li riporta uno a uno."
    )
    return Check("bridge", "acknowledge", title, text, items)


def _completeness(checks: list[wording.Item]) -> Check:
    title = _("Completezza delle fatture")
    if items := [Item(check["text"]) for check in checks if check["state"] == "open"]:
        text = _("Potrebbero mancare delle fatture: importale, o spiega perché mancano. La comunicazione lo riporta.")
        return Check("completeness", "acknowledge", title, text, items)
    if any(check["state"] == "absent" for check in checks):
        text = _("Manca il totale di controllo: è l’unico riscontro che rivela le ultime fatture di una serie.")
        return Check("completeness", "listed", title, text)
    return Check("completeness", "passed", title, _("Nessun riscontro sulle fatture è rimasto aperto."))


def declarant_check(year: Year) -> Check:
    title = _("Sede e legale rappresentante")
    if known := year.position.current(Declarant).first():
        return Check(
            "declarant", "passed", title, joined(known.representative, known.office, known.address, known.pec, by=" · ")
        )
    text = _("Non sono indicati: il PDF lascerà le righe da compilare a mano. Il responsabile può indicarli ora.")
    return Check("declarant", "listed", title, text)
