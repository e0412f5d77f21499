"""Numbers in a formula that their writer may have meant otherwise: to the language, `1.200` is 1,2."""

import re
from typing import NamedTuple

from registers.messages import Message
from registers.messages import gettext_noop as _
from tariffs.method.formula import numbers_in

_LIKE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class Ambiguity(NamedTuple):
    position: int  # from 1
    text: str
    message: Message
    # Thousands are the likelier reading, so the formula is refused even where nobody can be asked.
    is_grave: bool = False


def ambiguities(formula: str) -> list[Ambiguity]:
    """The comma is the Italian decimal mark, so `1,035` is doubted only beside a number with a point."""
    marked = [(position, text) for position, text in numbers_in(formula) if not text.isdigit()]
    mixed = len({_mark(text) for _position, text in marked}) > 1
    decimal = {_mark(text) for _position, text in marked if not _LIKE_THOUSANDS.fullmatch(text)}
    found = [
        Ambiguity(position, text, _two_readings(text), is_grave=mixed or text.endswith("00"))
        for position, text in marked
        if _LIKE_THOUSANDS.fullmatch(text) and _mark(text) not in decimal and (mixed or _mark(text) == ".")
    ]
    if found or not mixed:
        return found
    position, text = next(number for number in marked if _mark(number[1]) == ".")
    message = _("La formula ha sia il punto sia la virgola: se «%(text)s» vale %(decimal)s, scrivilo con la virgola.")
    grave = any(_LIKE_THOUSANDS.fullmatch(text) and _mark(text) == "." for _position, text in marked)
    return [Ambiguity(position, text, Message(message, {"text": text, "decimal": text.replace(".", ",")}), grave)]


def _mark(number: str) -> str:
    return "," if "," in number else "."


def _two_readings(text: str) -> Message:
    message = _("«%(text)s» è letto come %(decimal)s, non come %(whole)s: scrivi %(whole)s oppure %(decimal)s.")
    decimal = text.replace(".", ",").rstrip("0").rstrip(",")
    return Message(message, {"text": text, "decimal": decimal, "whole": re.sub("[.,]", "", text)})
