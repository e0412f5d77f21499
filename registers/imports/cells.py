"""What a cell can hold, whatever the file's format, and the limits on a file."""

import re
import unicodedata
from datetime import date
from decimal import Decimal
from functools import lru_cache

MAX_FILE_BYTES = 100 * 1024 * 1024
MAX_ROWS = 2_000_000
MAX_COLUMNS = 500  # up to the last that holds something
MAX_SHEETS = 250
SPREADSHEET_COLUMNS = 16384
# What a workbook may expand to.
MAX_EXPANDED_BYTES = 500 * 1024 * 1024
MAX_CELLS = 20_000_000

UNCALCULATED = "#FORMULA!"  # stands for a formula whose result the file does not hold


class Percent(Decimal):
    """A number that its cell shows as a percentage: 22 where the file holds 0.22."""


class Yearless(date):
    """A date whose cell shows no year. Typing gen-25 gives one: the 25th of January of the current year."""


# An empty cell is "", and an error is the text that the spreadsheet shows.
Cell = str | Decimal | date | bool
NumberedRow = tuple[int, list[Cell]]


class Unreadable(ValueError):
    """A cell does not hold what its column needs. The argument says why."""

    code = "invalid"  # of the problem that it becomes


_ERROR = re.compile(r"#(N/[AD]|[A-Z_/0]{3,}[!?]|##+)|Err:\d{3}")
_RULE = re.compile(r"[-=_+:|*\s─-╿]{3,}")
_RULE_STARTS = {"--", "==", "__", "+-", "+=", "|-", ":-", "──", "══", "┌─", "├─", "└─", "╞═"}
_FILLERS = {"di", "del", "della", "dello", "dei", "in", "per", "sul", "il", "la"}


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1] in "#E" and _ERROR.fullmatch(cell) is not None


def is_rule(cells: list[Cell]) -> bool:
    """A line that only frames a list."""
    first = cells[0] if cells[0] != "" or len(cells) < 2 else cells[1]
    return isinstance(first, str) and first[:2] in _RULE_STARTS and bool(_RULE.fullmatch("".join(map(str, cells))))


def shown(cell: Cell) -> str:
    """For a message."""
    if isinstance(cell, date):
        return f"{cell:%d/%m/%Y}"
    text = f"{cell}%" if isinstance(cell, Percent) else str(cell)
    text = "".join(c if c.isprintable() else " " for c in text[:81])
    return text if len(text) <= 80 else f"{text[:79]}…"


def words(text: str) -> list[str]:
    """Without case, accents or punctuation."""
    plain = unicodedata.normalize("NFKD", text[:300]).casefold().replace("€", "eur").replace("%", " percento ")
    plain = "".join(c for c in plain if not unicodedata.combining(c)).replace("euro", "eur")
    return re.findall(r"[^\W_]+", plain)


@lru_cache(maxsize=4096)
def label_key(text: str) -> str:
    """The same for `Ricavi (€)`, `RICAVI IN EURO` and `ricavi_eur`."""
    return "".join(word for word in words(text) if word not in _FILLERS)


def cell_at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""
