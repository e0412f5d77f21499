"""What the exchange system, or the public body addressed, says about a file."""

import re
from xml.etree.ElementTree import Element

from registers.invoices.reading.documents import ACCEPTED, DELIVERED, MAX_NUMBER_CHARACTERS, REFUSED, REJECTED, Notice

_OUTCOMES = {
    "NotificaScarto": REJECTED,
    "RicevutaScarto": REJECTED,
    # Each of these shows that the file passed the checks, and so that its invoices were issued.
    "RicevutaConsegna": DELIVERED,
    "NotificaMancataConsegna": DELIVERED,
    "RicevutaImpossibilitaRecapito": DELIVERED,
    "NotificaDecorrenzaTermini": DELIVERED,
    "AttestazioneTrasmissioneFattura": DELIVERED,
}
_ANSWERS = {"EC01": ACCEPTED, "EC02": REFUSED}
_NAMED_AFTER_ITS_FILE = re.compile(r"([A-Z]{2}[A-Z0-9]{2,28}_[A-Z0-9]{1,5})_[A-Z]{2}_[A-Z0-9]{1,3}\.", re.IGNORECASE)


def notice_in(root: Element, own_name: str = "") -> Notice | None:
    answer = root if root.tag == "NotificaEsitoCommittente" else root.find("EsitoCommittente")
    code = _text(answer, "Esito")
    outcome = _OUTCOMES.get(root.tag) or _ANSWERS.get(code)
    if outcome is None:
        return None
    named = _NAMED_AFTER_ITS_FILE.match(own_name.rpartition("/")[2])
    codes = [code] if code else [_text(error, "Codice") for error in root.findall("ListaErrori/*")]
    return Notice(
        _text(root, "NomeFile")[:255] or (named[1] if named else ""),
        _text(root, "IdentificativoSdI")[:40],
        " ".join(codes)[:200],
        outcome,
        " ".join(_text(answer, "RiferimentoFattura/NumeroFattura").split())[:MAX_NUMBER_CHARACTERS],
        _count(_text(answer, "RiferimentoFattura/AnnoFattura")),
        _count(_text(answer, "RiferimentoFattura/PosizioneFattura")),
    )


def _text(parent: Element | None, path: str) -> str:
    return "" if parent is None else (parent.findtext(path) or "").strip()


def _count(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,6}", text) else 0
