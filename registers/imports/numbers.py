"""Numbers as people write them."""

import re
import unicodedata
from decimal import Context, Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.imports.cells import Cell, Percent, Unreadable, label_key, shown

POINT, COMMA = ".", ","
MAX_FIGURE, MAX_PLACES = Decimal("1e14"), 24

_FLOAT = Context(prec=15)
_PLAIN = re.compile(r"-?([0-9]{1,30})(?:([.,])([0-9]{1,40}))?")
_DRESSED = re.compile(
    r"(?P<open>\()?(?P<sign>[-+]?) ?(?P<currency>€|(?i:euro?))? ?(?P<inner_sign>-?) ?"
    r"(?P<digits>[0-9][0-9.,' ]*(?<! )|[.,][0-9]+)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    r"(?P<late_sign>-?) ?(?P<unit>[^-0-9() ][^()]*?)? ?(?(open)\))"
)
_SHAPES = {
    mark: re.compile(rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{group}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]+)?")
    for mark, group in ((POINT, COMMA), (COMMA, POINT))
}
_ACCOUNTING_ZERO = re.compile(r"-\s+€|€\s+-")  # as Excel's accounting format shows 0; a bare dash may mean unknown
# How exports keep a spreadsheet from taking -5 for a formula.
_GUARDED = re.compile(r"""['’`]([^'’`=].{0,60})|="([^"=]{1,60})\"""")
_TYPOGRAPHY = str.maketrans("−–’", "--'")


class Ambiguous(Unreadable):
    """The user can settle it by stating the decimal mark."""

    code = "decimal"


class Written(NamedTuple):
    """A number's text, read with each decimal mark that it allows."""

    readings: dict[str, Decimal]
    unit: str = ""

    @property
    def mark(self) -> str:
        """The decimal mark that it proves, if any."""
        return next(iter(self.readings)) if len(self.readings) == 1 else ""

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def parse(text: str) -> Written | None:
    if plain := _PLAIN.fullmatch(text):
        whole, mark, places = plain.groups()
        value = Decimal(text.replace(COMMA, POINT))
        if not mark:
            return Written({POINT: value, COMMA: value})
        if len(places) == 3 and len(whole) <= 3 and whole[0] != "0":
            return Written({mark: value, POINT if mark == COMMA else COMMA: value.scaleb(3)})
        return Written({mark: value})
    if guarded := _GUARDED.fullmatch(text):
        return parse((guarded[1] or guarded[2]).strip())
    if _ACCOUNTING_ZERO.fullmatch(text):
        return Written(dict.fromkeys(_SHAPES, Decimal(0)), "€")
    found = len(text) < 80 and _DRESSED.fullmatch(unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY))
    if not found:
        return None
    signs = "".join(found[name] or "" for name in ("open", "sign", "inner_sign", "late_sign"))
    digits, exponent = found["digits"], found["exponent"] or ""
    if len(signs) > 1 or (found["currency"] and found["unit"]):
        return None
    readings = {}
    for mark, shape in _SHAPES.items():
        if (fit := shape.fullmatch(digits)) and not (exponent and fit[1]):
            bare = (digits.replace(fit[1], "") if fit[1] else digits).replace(mark, POINT)
            readings[mark] = Decimal(f"{'-' if signs.strip('+') else ''}{bare}{exponent}")
    return Written(readings, found["currency"] or found["unit"] or "") if readings else None


def read_number(cell: Cell, mark: str, unit: str = "") -> Decimal:
    """`mark` is the file's decimal mark, where known. The cell may repeat `unit`, and no other."""
    if isinstance(cell, Decimal):
        value, own_unit = Decimal(cell), "%" if isinstance(cell, Percent) else ""
    elif isinstance(cell, str) and (written := parse(cell)):
        value, own_unit = _choose(cell, written, mark), written.unit
    else:
        raise Unreadable(_("«%(text)s» non è un numero.") % {"text": shown(cell)})
    if own_unit and not _agrees(own_unit, unit):
        message = _("«%(text)s» non è un numero in %(unit)s.") if unit else _("«%(text)s» non è un semplice numero.")
        raise Unreadable(message % {"text": shown(cell), "unit": shown(unit)})
    if len(value.as_tuple().digits) in (16, 17) and len((rounded := value.normalize(_FLOAT)).as_tuple().digits) < 14:
        value = rounded  # 672.8099999999999: a program printed a float in full
    exponent = int(value.as_tuple().exponent)
    if abs(value) >= MAX_FIGURE or exponent < -MAX_PLACES:
        raise Unreadable(_("«%(text)s» ha troppe cifre.") % {"text": shown(cell)})
    if exponent > 0:
        value = Decimal(int(value))
    return value or abs(value)


def _agrees(own: str, expected: str) -> bool:
    """A cell in currency format shows `€` where the unit is €/Smc."""
    key = label_key(own)
    return bool(key) and key in (label_key(expected), label_key(expected.partition("/")[0]))


def _choose(text: str, written: Written, mark: str) -> Decimal:
    readings = written.readings
    if mark in readings:
        return readings[mark]
    if mark:
        if mark == COMMA:
            message = _("«%(text)s» non segue il resto del file, che separa i decimali con la virgola.")
        else:
            message = _("«%(text)s» non segue il resto del file, che separa i decimali con il punto.")
        raise Unreadable(message % {"text": shown(text)})
    smallest, largest = min(readings.values(), key=abs), max(readings.values(), key=abs)
    if not written.is_ambiguous:
        return smallest
    message = _(
        "«%(text)s» è ambiguo, e il resto del file non dice se il separatore indica migliaia o decimali: "
        "scrivi %(whole)s oppure %(fraction)s0, o indica il separatore dei decimali."
    )
    fraction = str(smallest).replace(POINT, COMMA if COMMA in text else POINT)
    raise Ambiguous(message % {"text": shown(text), "whole": largest, "fraction": fraction})
