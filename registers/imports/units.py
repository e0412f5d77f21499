"""The units in which a column may come, and what a title or a footnote says of them."""

import re
from decimal import Decimal
from functools import cache

from registers.imports.cells import label_key

ONE, THOUSAND, THOUSANDTH = Decimal(1), Decimal(1000), Decimal("0.001")
ENERGY = ("MWh", "kWh", "GWh")

# What one of each is worth.
_MULTIPLES = {
    "MWh": {"kWh": THOUSANDTH, "GWh": THOUSAND},
    "kWh": {"MWh": THOUSAND},
    "MW": {"kW": THOUSANDTH},
    "kW": {"MW": THOUSAND},
    "m3": {"mc": ONE},
    "m3/h": {"mc/h": ONE, "l/h": THOUSANDTH},
    "GJ/Smc": {"MJ/Smc": THOUSANDTH},
    "kg/MWh": {"g/kWh": ONE, "kg CO2/MWh": ONE},
    "€": {"k€": THOUSAND, "M€": Decimal(1_000_000)},
}
_SPELLINGS = {
    **{unit: (f"{unit}t", f"{unit}th", f"{unit} termici") for unit in (*ENERGY, "kW", "MW")},
    "k€": ("migliaia di €", "€ migliaia", "€/000", "€/mgl", "000 €", "€/1000"),
    "M€": ("milioni di €", "€ milioni", "mln €", "€/mln"),
}
_MONEY = r"(?:€|\beur[oi]?s?\b)"
_STATED = {
    "k€": re.compile(
        rf"(?i)\b(?:migliaia|mila|thousands?|tausend)\W+(?:(?:di|of)\W+)?{_MONEY}|\b[kt](?:€|euro?\b)"
        rf"|{_MONEY}\W*(?:x\W*)?(?:(?:1\.?)?000\b(?![.,]?\d|\s*l\b)|migliaia|mgl|thousand)|(?<![\d.,])\b000\W*{_MONEY}"
        r"|\b(?:importi|ricavi|fatturato|amounts|revenues?)\b[^.;,]{0,25}\bin (?:migliaia|thousands)\b"
    ),
    "M€": re.compile(rf"(?i)\b(?:milioni|mln|mio|millions?)\W+(?:(?:di|of)\W+)?{_MONEY}|\bm(?:€|euro?\b)|€/mln"),
    **{unit: re.compile(rf"(?i)(?<![/\d])(?<![/\d] )\b{unit}(?:t|th)?\b") for unit in ENERGY},
}
_VAT = r"\b(?:i\.?v\.?a\b\.?|vat\b)"
CUMULATIVE = r"\b(?:valori|dati|importi|consumi|ricavi|vendite) (?:progressiv|cumulat)\w+"
_UNCLEAR = re.compile(
    r"(?i)\b(?:migliaia|milioni|thousands|millions)\b(?!\W+(?:(?:di|of)\W+)?(?:€|eur))|\bx ?1\.?000\b|\bcentesimi\b"
    r"|\bin (?:GJ|MJ|[kMG]cal|CHF|USD|dollari|franchi)\b"
    rf"|{_VAT} (?:incl|compr)\w*|\b(?:lordo|comprensiv\w|inclusiv\w) d\w+\W+{_VAT}|\bivat[aeio]\b"
    rf"|\b(?:incl\w*\.?|compresa) {_VAT}|{CUMULATIVE}"
)


@cache
def multiples(unit: str) -> dict[str, Decimal]:
    """The unit itself comes first."""
    return {unit: ONE, **_MULTIPLES.get(unit, {})}


@cache
def spellings(unit: str) -> dict[str, str]:
    """Each way to write one of its multiples, and that multiple."""
    return {text: own for own in multiples(unit) for text in (own, *_SPELLINGS.get(own, ()))}


def multiple_named(unit: str, text: str) -> str | None:
    key = label_key(text)
    return next((own for spelling, own in spellings(unit).items() if label_key(spelling) == key), None)


def stated_in(text: str) -> set[str]:
    """The scales of money and the units of energy that a sentence names. A price in €/kWh names none."""
    return {unit for unit, pattern in _STATED.items() if pattern.search(text[:2000])}


def unclear_in(text: str) -> str:
    """Words which say that the figures are not what a column expects, and not how to convert them."""
    found = _UNCLEAR.search(_STATED["k€"].sub("", text[:2000]))
    return found[0] if found else ""
