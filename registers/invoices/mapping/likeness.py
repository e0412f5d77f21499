"""What lines have in common, so that one rule can settle all those alike."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W_]+")
_CODE = re.compile(r"[^\W_](?:[\w./-]*[^\W_])?")
_FAMILY = re.compile(r".*[-/_.]|[A-Z]*(?=[0-9])")
_CALENDAR = re.compile(
    "gen(naio)?|feb(braio)?|mar(zo)?|apr(ile)?|mag(gio)?|giu(gno)?|lug(lio)?|ago(sto)?|set(tembre)?|ott(obre)?"
    "|nov(embre)?|dic(embre)?|dal|al|periodo"
)
_LEADING_WORDS = 5


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(unicodedata.normalize("NFC", text).lower()))


def codes_in(text: str) -> list[str]:
    return _CODE.findall(text.upper())


@lru_cache(maxsize=4096)
def likeness(description: str) -> str:
    """The first words, without the figures and dates that change from one invoice to the next."""
    steady = (word for word in words(description) if word.isalpha() and not _CALENDAR.fullmatch(word))
    return " ".join(list(steady)[:_LEADING_WORDS])[:120]


def family(code: str) -> str:
    """A pattern for the codes that differ from this one only in their serial part: `TLR-0001` gives `TLR-*`."""
    match = _FAMILY.match(code.upper())
    return f"{match[0][:60]}*" if match else code.upper()[:60]
