"""The items of a disclosure in words. They come as JSON, so a sealed return reads the same as today's register."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from registers.formats import number, spoken_months
from registers.months import from_iso_month
from tariffs.market.names import series_name
from tariffs.method.rules import DEFINITIONS
from tariffs.method.series import SERIES

Item = dict[str, Any]


def amount(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def joined(*parts: str, by: str = ", ") -> str:
    return by.join(filter(None, parts))


def months_in(item: Item, key: str = "months") -> str:
    return spoken_months(map(from_iso_month, item[key]))


def who_and_why(item: Item) -> str:
    return joined(item["author"], item["reason"] and f"«{item['reason']}»", by=": ")


def departure_name(item: Item) -> str:
    kind, name = item["kind"], item["name"]
    if kind in ("constant", "market"):
        known = (DEFINITIONS if kind == "constant" else SERIES).get(name)
        return joined(f"{_(known.label)} ({series_name(name)})" if known else name, item["place"], months_in(item))
    labels = {
        "fuel_without_gas": _("Combustibile nelle aree non metanizzate"),
        "excise_by_category": _("Accisa secondo la categoria"),
        "formula": _("Formula del costo evitato, area %(name)s") % {"name": name},
        "territory": _("Ambito tariffario e zona di accisa di %(name)s") % {"name": name},
    }
    return labels[name if kind == "setting" else kind]


def cited_source(item: Item) -> str:
    """A changed constant has none of its own."""
    return _("fonte indicata: %(source)s") % item if item["source"] and item["kind"] != "constant" else ""


def departure_value(item: Item, side: str) -> str:
    """`side` is "used" or "shipped"."""
    value = item[side]
    if value is None:
        return _("quella del metodo") if item["kind"] == "formula" else _("nessuno")
    if item["kind"] in ("constant", "market"):
        return joined(number(Decimal(value)), item["unit"], by=" ")
    return _choice(value)


def _choice(code: str) -> str:
    names = {
        "true": _("sì"),
        "false": _("no"),
        "pellet": _("pellet"),
        "oil": _("gasolio"),
        "civil": _("civile per tutte le categorie"),
        "category": _("secondo la categoria"),
    }
    return names.get(code, code)


def own_figure_name(item: Item) -> str:
    names = {
        "gas": _("Rete %(subject)s: prezzo del gas dichiarato (€/GJ)"),
        "other_components": _("Rete %(subject)s: componenti del gas dichiarate (€/GJ)"),
        "pellet": _("Rete %(subject)s: prezzo del pellet dichiarato (€/t)"),
        "oil": _("Rete %(subject)s: prezzo del gasolio dichiarato (€/1000 l)"),
        "gamma": _("Rete %(subject)s: γ dichiarato"),
        "coefficient": _("Rete %(subject)s: coefficiente di salvaguardia concesso"),
        "pcs": _("Rete %(subject)s: PCS locale (GJ/Smc)"),
        "gas_vat": _("Categoria %(subject)s: aliquota IVA propria sul gas"),
        "non_domestic": _("Categoria %(subject)s: utente tipo non domestico"),
        "local_pcs": _("Interpretazione: vale il PCS della rete"),
        "include_gs": _("Interpretazione: la componente GS è compresa"),
        "category_gas_vat": _("Interpretazione: vale l’IVA sul gas della categoria"),
        "excise": _("Interpretazione: accisa sul gas"),
    }
    code = {"price": item["detail"], "reading": item["subject"]}.get(item["kind"], item["kind"])
    return joined(names.get(str(code), "%(subject)s") % item, months_in(item))


def own_figure_value(item: Item) -> str:
    if item["kind"] in ("reading", "non_domestic"):
        return _choice(item["values"][0])
    low, high = (number(Decimal(item["values"][place])) for place in (0, -1))
    return low if low == high else _("da %(low)s a %(high)s") % {"low": low, "high": high}
