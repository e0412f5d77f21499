"""The prices of every category in one table, and a table for each contract's tiers."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, TypeVar

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from registers.formats import NOTHING, month_name, number
from registers.months import months_between
from reporting.exports.tables import Column, Table
from reporting.price_sheets.content import Content
from reporting.price_sheets.parts import Section, TextTable, bounds, span
from reporting.price_sheets.words import given_name, in_full, listed, name_of, places_of, tier_limits
from reporting.safeguard.rows import is_number

T = TypeVar("T")
_NET = ("unit", "price", "tax_credit", "from_formula")


def grouped(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    groups: dict[Hashable, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def categories_of(offers: Iterable[Content]) -> str:
    return listed(offer["category_name"] for offer in offers)


def _monthly(offer: Content, charge: str) -> list[Content]:
    return [line for line in offer["prices"] if line["charge"] == charge for _month in months_between(*bounds(line))]


def _vat_rates(offer: Content) -> tuple[str, ...]:
    return tuple(line["vat_percent"] for line in _monthly(offer, offer["prices"][0]["charge"]))


class _Line(NamedTuple):
    """A charge over a run of months, for the categories that pay the same for it before VAT."""

    offers: list[Content]
    charge: str
    months: list[date]
    net: Content
    finals: dict[tuple[str, ...], str]  # by the categories' VAT rates

    @property
    def subject(self) -> tuple[str, str]:
        return self.offers[0]["contract_type"], self.charge


def _lines(offers: list[Content], charge: str, months: list[date]) -> Iterator[_Line]:
    def net(line: Content) -> tuple[object, ...]:
        return tuple(line[key] for key in _NET)

    having = [offer for offer in offers if charge in offer["charges"]]
    for alike in grouped(having, lambda offer: tuple(map(net, _monthly(offer, charge)))):
        by_month = zip(months, zip(*(_monthly(offer, charge) for offer in alike), strict=True), strict=True)
        for lines, run in groupby(by_month, lambda pair: pair[1]):
            finals = {_vat_rates(offer): line["final_price"] for offer, line in zip(alike, lines, strict=True)}
            yield _Line(alike, charge, [month for month, _same in run], lines[0], finals)


def price_section(content: Content) -> Section:
    months, offers = list(months_between(*bounds(content))), content["offers"]
    by_type = sorted(grouped(offers, lambda offer: offer["contract_type"]), key=lambda own: own[0]["contract_type"])
    plain: list[_Line] = []
    tables: list[Table] = []
    for own in by_type:
        charges = {name: charge for offer in own for name, charge in offer["charges"].items()}
        order = dict.fromkeys(line["charge"] for offer in own for line in offer["prices"])
        tiers = sorted((name for name in order if charges[name]["tier"]), key=lambda n: Decimal(charges[n]["tier"][0]))
        plain += (line for name in order if name not in tiers for line in _lines(own, name, months))
        if tiers:
            tables.append(_tier_table([line for name in tiers for line in _lines(own, name, months)], own, months))
    if plain:
        tables.insert(0, _table("", _("Corrispettivo"), plain, _charge_name, offers, months, len(by_type) > 1))
    notes = [sentence for own in by_type if (sentence := _updates(own[0], len(by_type) > 1))]
    if not all(line["from_formula"] for offer in offers for line in offer["prices"]):
        notes.insert(0, _("* Prezzo praticato, diverso da quello che dà la formula."))
    lead = _("Il prezzo finale è il prezzo senza IVA, più l’IVA, meno il credito d’imposta dove spetta.")
    return Section(_("I prezzi"), lead, tables, notes)


def _charge_name(line: _Line) -> str:
    return name_of(line.offers[0], line.charge)


def _tier_table(lines: list[_Line], offers: list[Content], months: list[date]) -> Table:
    def label(line: _Line) -> str:
        return f"{tier_limits(line.offers[0]['charges'][line.charge]['tier'])} kWh"

    start = months[0].replace(month=lines[0].offers[0]["charges"][lines[0].charge]["year_start"])
    title = _("Scaglioni del contratto «%(contract)s»") % {"contract": offers[0]["contract_type"]}
    caption = _("Ogni kWh si paga al prezzo dello scaglione in cui cade. Il conteggio riparte ogni anno a %(month)s.")
    caption %= {"month": month_name(start).split()[0]}
    table = _table(title, _("Consumo dell’anno"), lines, label, offers, months, False)
    return TextTable(title, table.columns, table.rows, caption)


def _table(
    title: str,
    heading: str,
    lines: list[_Line],
    label: Callable[[_Line], str],
    offers: list[Content],
    months: list[date],
    several_types: bool,
) -> Table:
    """A column that would say the same in every row is left out."""
    by_vat = {_vat_rates(own[0]): own for own in grouped(offers, _vat_rates)}

    def is_for_all_in_its_columns(line: _Line) -> bool:
        shown = {offer["category"] for rates in line.finals for offer in by_vat[rates]}
        return shown == {offer["category"] for offer in line.offers}

    columns = [
        *([Column("contract", _("Contratto"))] if several_types else []),
        Column("charge", heading, wide=True),
        *([] if all(map(is_for_all_in_its_columns, lines)) else [Column("categories", _("Per chi"), wide=True)]),
        *([] if all(line.months == months for line in lines) else [Column("months", _("Mesi"))]),
        Column("unit", _("Unità")),
        Column.number("price", _("Prezzo senza IVA")),
        *(
            [Column.number("credit", _("Credito d’imposta"))]
            if any(Decimal(n.net["tax_credit"]) for n in lines)
            else []
        ),
    ]
    finals = [Column.number("final", _final_heading(rates, own)) for rates, own in by_vat.items()]
    figures: dict[tuple[str, str], list[str]] = {}
    for line in lines:
        figures.setdefault(line.subject, []).extend([line.net["price"], line.net["tax_credit"], *line.finals.values()])
    rows = []
    for before, line in zip([None, *lines], lines, strict=False):
        net, places = line.net, places_of(figures[line.subject])
        cells = {
            "contract": "" if before and before.subject[0] == line.subject[0] else capfirst(line.subject[0]),
            "charge": "" if before and before.subject == line.subject else label(line),
            "categories": categories_of(line.offers),
            "months": span(line.months[0], line.months[-1]),
            "unit": net["unit"],
            "price": ("" if net["from_formula"] else "*\u00a0") + in_full(net["price"], places),
            "credit": in_full(net["tax_credit"], places) if Decimal(net["tax_credit"]) else NOTHING,
        }
        paid = (in_full(line.finals[rates], places) if rates in line.finals else NOTHING for rates in by_vat)
        rows.append([*(cells[column.key] for column in columns), *paid])
    return TextTable(title, [*columns, *finals], rows)


def _final_heading(rates: tuple[str, ...], offers: list[Content]) -> str:
    vat = " → ".join(f"{number(Decimal(rate))}%" for rate, _run in groupby(rates))
    heading = _("Prezzo finale: %(categories)s (IVA %(vat)s)").replace(" %(vat)s", "\u00a0%(vat)s")
    return heading % {"categories": categories_of(offers), "vat": vat}


def _updates(offer: Content, several_types: bool) -> str:
    """How often the prices move, and with what."""
    read = {row["name"] for row in offer["parameters"]} - {term["name"] for term in offer["terms"]}
    if not read:
        return ""
    often = {"mensile": _("ogni mese"), "trimestrale": _("ogni trimestre"), "annuale": _("ogni anno")}
    used = {
        term["frequency"]
        for term in offer["terms"]
        if term["name"] in offer["charges"] and not is_number(term["formula"])
    }
    names = [given_name(offer, name) for name in sorted(read)]
    parts = {"often": " / ".join(text for code, text in often.items() if code in used), "indices": "; ".join(names)}
    if all(names):
        sentence = _("I prezzi si aggiornano %(often)s, secondo questi valori: %(indices)s.") % parts
    else:
        sentence = _("I prezzi si aggiornano %(often)s, con le formule in allegato.") % parts
    return (f"{capfirst(offer['contract_type'])}. " if several_types else "") + sentence if used else ""
