"""Reads a cell as text, a code, a VAT number, a year, a yes or no, or one of a list."""

import re
import unicodedata
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from stdnum import luhn

from registers.imports.cells import UNCALCULATED, Cell, Percent, Unreadable, label_key, shown
from registers.imports.tables import Column
from registers.months import FIRST_YEAR, LAST_YEAR

_FLAGS = {
    **dict.fromkeys(("si", "s", "x", "1", "vero", "true", "yes", "y"), True),
    **dict.fromkeys(("no", "n", "0", "falso", "false"), False),
}
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))


def error_message(cell: Cell) -> str:
    if cell == UNCALCULATED:
        return _("La formula non è stata calcolata: apri il file in Excel o LibreOffice, ricalcola e salva.")
    return _("La cella contiene l’errore %(error)s.") % {"error": shown(cell)}


def read_text(cell: Cell) -> str:
    if isinstance(cell, date | bool | Percent):
        message = _("Il foglio di calcolo ha trasformato il testo in «%(text)s»: dai alla colonna il formato testo.")
        raise Unreadable(message % {"text": shown(cell)})
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if cell.isascii() and cell.isprintable():
        return cell
    text = re.sub(r"\s*[^\S ]\s*", " ", unicodedata.normalize("NFC", cell).translate(_INVISIBLE)).strip()
    if re.search(r"[\x00-\x1f\x7f-\x9f\ufffd]", text):
        raise Unreadable(_("«%(text)s» contiene un carattere non valido.") % {"text": shown(cell)})
    return text


def read_code(cell: Cell) -> str:
    text = read_text(cell)
    rounded = isinstance(cell, Decimal) and not (text.isdigit() and len(text) <= 15)
    if rounded or ("E+" in text and re.fullmatch(r"[0-9]([.,][0-9]+)?E\+[0-9]+", text)):
        message = _("Il codice è diventato il numero %(text)s: dai alla colonna il formato testo e riscrivilo.")
        raise Unreadable(message % {"text": shown(cell)})
    # ="0017" is how an export keeps Excel from dropping the zeros.
    return text[2:-1] if len(text) > 3 and text.startswith('="') and text.endswith('"') else text


def read_vat(cell: Cell) -> str:
    """Its length is fixed and its last digit checks it, so zeros lost from the front can be put back."""
    vat = re.sub(r"^'?(IT)?|[.,]0{1,2}$|[ .-]", "", read_code(cell).upper()).zfill(11)
    if not (re.fullmatch("[0-9]{11}", vat) and int(vat) and luhn.is_valid(vat)):
        message = _("«%(vat)s» non è una partita IVA valida: controlla le 11 cifre e la cifra di controllo.")
        raise Unreadable(message % {"vat": shown(cell)})
    return vat


def read_year(cell: Cell) -> int:
    found = re.fullmatch(r"([0-9])[., ]?([0-9]{3})([.,]0+)?", unicodedata.normalize("NFKC", str(cell)))
    if not (found and FIRST_YEAR <= (year := int(found[1] + found[2])) <= LAST_YEAR):
        message = _("«%(text)s» non è un anno tra il %(first)s e il %(last)s.")
        raise Unreadable(message % {"text": shown(cell), "first": FIRST_YEAR, "last": LAST_YEAR})
    return year


def read_flag(cell: Cell) -> bool:
    flag = _FLAGS.get(label_key(str(cell)))
    if flag is None or str(cell).startswith("-"):
        raise Unreadable(_("«%(text)s» non vale qui: scrivi sì oppure no.") % {"text": shown(cell)})
    return flag


def read_choice(cell: Cell, column: Column) -> Any:
    key = label_key(str(cell))
    if key not in column.choices_by_key or (key.isdigit() and str(cell).startswith("-")):
        message = _("«%(text)s» non vale qui. Scegli tra: %(choices)s.")
        raise Unreadable(message % {"text": shown(cell), "choices": ", ".join(column.listed_choices)})
    return column.choices_by_key[key]
