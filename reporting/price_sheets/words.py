"""The names and figures of a sheet as a customer reads them."""

import re
from collections.abc import Iterable
from decimal import Decimal

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from registers.formats import number
from reporting.price_sheets.content import Content, is_tax_credit
from reporting.safeguard.rows import is_number, register_meaning
from tariffs.contracts.quantity_words import span
from tariffs.method.units import UNITS_PER_MWH, driver_unit

_ALREADY_WORDS = re.compile(r"[a-zà-ù]{4,}(_[a-zà-ù0-9]+)*")


def given_name(offer: Content, symbol: str) -> str:
    """The operator's own words, the register's, or a symbol such as `quota_fissa` that is words already."""
    if meaning := offer["meanings"].get(symbol):
        return capfirst(meaning)
    if is_tax_credit(symbol):
        return _("Credito d’imposta")
    if tier := offer["charges"].get(symbol, {}).get("tier"):
        return _("Calore %(span)s kWh l’anno") % {"span": tier_limits(tier)}
    is_own = symbol in offer["indices"] or any(term["name"] == symbol for term in offer["terms"])
    if not is_own:
        return register_meaning(symbol)
    return capfirst(symbol.replace("_", " ")) if _ALREADY_WORDS.fullmatch(symbol) else ""


def tier_limits(tier: list[str]) -> str:
    return span(Decimal(tier[0]), Decimal(tier[1]) if tier[1] else None)


def name_of(offer: Content, symbol: str) -> str:
    """Where nobody has named it, what can be told from its unit and its role."""
    if name := given_name(offer, symbol):
        return name
    if symbol in offer["indices"]:
        return (
            _("Quotazione della materia prima gas")
            if offer["indices"][symbol]["raw_gas"]
            else _("Indice del contratto")
        )
    if symbol not in offer["charges"]:
        fixed = all(is_number(term["formula"]) for term in offer["terms"] if term["name"] == symbol)
        return _("Valore fisso") if fixed else _("Valore intermedio")
    kinds = {other: _kind(charge["unit"]) for other, charge in offer["charges"].items()}
    is_alone = list(kinds.values()).count(kinds[symbol]) == 1
    return kinds[symbol] if is_alone else f"{kinds[symbol]} ({symbol.replace('_', ' ')})"


def _kind(unit: str) -> str:
    if unit in UNITS_PER_MWH:
        return _("Quota sul calore erogato")
    known = {"": _("Quota fissa"), "kW": _("Quota sulla potenza impegnata")}
    return known.get(driver_unit(unit)) or _("Quota per %(unit)s") % {"unit": driver_unit(unit)}


def unnamed(content: Content) -> dict[str, list[str]]:
    """By contract type, the symbols on the sheet that still lack a name in words."""
    found: dict[str, dict[str, None]] = {}
    for offer in content["offers"]:
        for row in offer["parameters"]:
            if not given_name(offer, row["name"]):
                found.setdefault(offer["contract_type"], {})[row["name"]] = None
    return {contract_type: list(symbols) for contract_type, symbols in found.items()}


def listed(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names))


def places_of(figures: Iterable[str]) -> int:
    """As few decimals as show every one of these in full, and no fewer than the cents."""
    return max([2, *(len(text.partition(".")[2].rstrip("0")) for text in figures)])


def in_full(text: str, places: int | None = None) -> str:
    return number(Decimal(text), places_of([text]) if places is None else places)
