"""The annex of a sheet: the formulas, and the values that they read."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import groupby

from django.utils.translation import gettext as _

from registers import formats
from registers.months import from_iso_month, months_between
from reporting.exports.tables import Column, Table
from reporting.price_sheets.content import Content
from reporting.price_sheets.parts import Section, TextTable, bounds, span
from reporting.price_sheets.price_tables import categories_of, grouped
from reporting.price_sheets.words import name_of
from reporting.safeguard.rows import is_number, texts, timing
from tariffs.contracts.quantity_words import describe
from tariffs.method.formula import Call, names_in, parse
from tariffs.method.inputs import Term

_PLAIN_QUANTITY = re.compile(r"(\w+( \* giorni| / 1000)?)?")


def annex(content: Content) -> Section:
    months, offers = list(months_between(*bounds(content))), content["offers"]
    by_type = sorted(offers, key=lambda offer: offer["contract_type"])
    alike = grouped(by_type, lambda offer: str([offer[key] for key in ("contract_type", "terms", "parameters")]))
    types = [own[0]["contract_type"] for own in alike]
    tables: list[Table] = []
    for own in alike:
        title = _("Contratto «%(contract)s»") % {"contract": own[0]["contract_type"]}
        title += f": {categories_of(own)}" if types.count(own[0]["contract_type"]) > 1 else ""
        if formulas := _formulas(own[0], months[0], title):
            tables += [formulas, *parameters(own[0], months, partial(_parameter_name, own[0]))]
    written = " ".join(str(cell) for table in tables for row in table.rows for cell in row).lower()
    legend = {
        "min(": _("min(a; b) è il minore dei due valori."),
        "max(": _("max(a; b) è il maggiore dei due valori."),
        "se(": _("se(condizione; a; b) vale a se la condizione è vera, altrimenti b."),
        "prec(": _("prec(x) è il valore di x nel periodo precedente."),
        "arrotonda(": _("arrotonda(x; n) è x arrotondato a n decimali."),
    }
    notes = [text for function, text in legend.items() if function in written]
    return Section(_("Allegato: come si calcolano i prezzi"), "", tables, notes, is_annex=True)


def _formulas(offer: Content, first: date, title: str) -> Table | None:
    """A charge that is a plain number has said all in the table of prices."""
    terms = offer["terms"]
    read = {name.text for term in terms for name, _earlier in names_in(parse(term["formula"]))}
    rows = []
    for term in reversed(terms):
        if term["name"] in read or not is_number(term["formula"]):
            start = from_iso_month(term["valid_from"]) if term["valid_from"] else first
            when = timing(term["formula"], term["frequency"], start if start > first else None)
            rows.append([name_of(offer, term["name"]), f"{term['name']} = {_written(term['formula'])}", when])
    for name, charge in offer["charges"].items():
        if not (charge["tier"] or _PLAIN_QUANTITY.fullmatch(charge["quantity"])):
            counted = Term(
                "", name, "", charge["unit"], **{key: charge[key] for key in ("quantity", "year_start", "days")}
            )
            quantity = _("Quantità del mese = %(formula)s") % {"formula": _as_printed(charge["quantity"])}
            rows.append([name_of(offer, name), f"{quantity}. {describe(counted)}".strip(), ""])
    columns = [
        Column("meaning", _("Voce"), wide=True),
        Column("formula", _("Formula o valore"), wide=True),
        Column("timing", _("Aggiornamento")),
    ]
    return TextTable(title, columns, rows) if rows else None


def _as_printed(formula: str) -> str:
    return formats.formula(formula.strip().removeprefix("=").strip()).replace("*", "×")


def _written(formula: str) -> str:
    """A rounding of the whole is said in words."""
    tree, inside = parse(formula), re.fullmatch(r"\W*arrotonda\s*\((.*);\s*(\d+)\s*\)\s*", formula, re.I | re.S)
    if not (inside and isinstance(tree, Call)):
        return _as_printed(formula)
    return _("%(formula)s, arrotondato a %(places)s decimali") % {
        "formula": _as_printed(inside[1]),
        "places": inside[2],
    }


def _parameter_name(offer: Content, row: Content) -> str:
    name = name_of(offer, row["name"])
    name = name if row["symbol"] == row["name"] else _("%(name)s, in un periodo precedente") % {"name": name}
    return f"{name}: {row['symbol']}"


def parameters(offer: Content, months: list[date], label: Callable[[Content], str]) -> list[Table]:
    """The values that the formulas do not spell out, with one column for each run of equal months."""
    fixed = {term["name"] for term in offer["terms"] if is_number(term["formula"])}
    shown = [row for row in offer["parameters"] if row["symbol"] not in fixed or len(set(row["values"])) > 1]
    if not shown:
        return []
    by_month = zip(months, zip(*(row["values"] for row in shown), strict=True), strict=True)
    runs = [(values, [month for month, _same in run]) for values, run in groupby(by_month, lambda pair: pair[1])]
    columns = [Column("name", _("Parametro"), wide=True)]
    columns += (Column.number("", span(run[0], run[-1])) for _values, run in runs)
    rows = [
        [
            f"{label(row)} ({row['unit']})" if row["unit"] else label(row),
            *texts([values[place] and Decimal(values[place]) for values, _run in runs]),
        ]
        for place, row in enumerate(shown)
    ]
    return [TextTable("", columns, rows, caption=" ".join(_derived(offer)))]


def _derived(offer: Content) -> list[str]:
    months: dict[tuple[str, str], list[date]] = {}
    for value in offer.get("derived", ()):
        months.setdefault((value["name"], value["uncertainty"]), []).append(from_iso_month(value["month"]))
    sentence = _("%(name)s, %(months)s: valore non ufficiale, dedotto da altri valori pubblicati (± %(uncertainty)s).")
    return [
        sentence % {"name": name, "months": formats.spoken_months(own), "uncertainty": uncertainty}
        for (name, uncertainty), own in months.items()
    ]
