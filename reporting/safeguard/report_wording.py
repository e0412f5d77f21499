"""The Art. 10.2 report in words and formatted figures, which its page and its PDF both lay out."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from registers import formats
from registers.formats import number
from reporting.safeguard import rows
from reporting.safeguard.price_report import Compared, PriceReport
from tariffs.contracts.monthly import Place, Table
from tariffs.contracts.quantity_words import describe
from tariffs.method.articles import raw_gas_ceiling
from tariffs.method.inputs import Term
from tariffs.method.safeguard import REGISTER_NAMES
from tariffs.method.series import SERIES
from tariffs.method.units import driver_unit


def verdict(report: PriceReport) -> str:
    values = {
        "count": len(report.flagged),
        "compared": len(report.comparisons),
        "tolerance": number(report.profile.tolerance_percent),
    }
    if not report.comparisons:
        return _("Nessun prezzo praticato da confrontare con la formula: finché mancano la relazione è incompleta.")
    if not report.flagged:
        return _("Prezzi praticati confrontati: %(compared)s, tutti entro la tolleranza (%(tolerance)s%%).") % values
    message = ngettext(
        "%(count)s prezzo praticato su %(compared)s si scosta dalla formula oltre la tolleranza (%(tolerance)s%%).",
        "%(count)s prezzi praticati su %(compared)s si scostano dalla formula oltre la tolleranza (%(tolerance)s%%).",
        len(report.flagged),
    )
    return message % values


def report_wording(report: PriceReport) -> dict[str, Any]:
    meanings, rules = report.profile.meanings, report.prices.rules
    cap = _(
        "Nei ricavi convenzionali la quotazione del gas p è sostituita da γ × p + (1 − γ) × min(p; tetto). "
        "Il tetto è %(mwh)s €/MWh, cioè %(gj)s €/GJ o %(smc)s €/Smc. Qui sotto i soli valori che cambiano."
    )
    units = {term.name: term.unit for term in report.terms}
    ceilings = {unit.lower(): number(raw_gas_ceiling(f"€/{unit}", rules)) for unit in ("MWh", "GJ", "Smc")}
    return {
        "description": report.profile.description,
        "verdict": verdict(report),
        "terms": [
            {
                "id": term.id,
                "name": term.name,
                "meaning": meanings.get(term.name, ""),
                "formula": formats.formula(term.formula),
                "unit": term.unit,
                "timing": rows.timing(term.formula, term.frequency, term.valid_from, term.initial_value),
            }
            for term in report.terms
        ],
        "quantities": [_quantity(term) for term in report.terms if term.quantity or describe(term)],
        "quantities_lead": _(
            "Una quantità con formula è calcolata per ogni utenza e mese, dai consumi registrati. La somma sulle "
            "utenze di una rete e categoria è moltiplicata per il prezzo e arrotondata al centesimo."
        ),
        "summed": [
            rows.ShownRow(name, "", driver_unit(units[name]), rows.texts(values))
            for name, values in report.quantities.items()
        ],
        "inputs": [
            _input(report, name) for name in sorted(report.prices.contracts[report.contract_type].outside_names())
        ],
        "sections": [
            {
                "where": _where(section.places),
                "place": section.places[0],
                "rows": [rows.shown(row) for row in section.table.rows],
                "compared": [_compared(term) for term in section.compared],
            }
            for section in report.sections
        ],
        "cap": cap % ceilings,
        "cap_sections": [
            {
                "where": f"{_where(section.places)} (γ = {number(section.gamma, 6)})",
                "place": section.places[0],
                "rows": [rows.shown(row) for row in section.rows],
                "raised": rows.raised_by_cap(_plain(report, section.places[0]), section.rows),
            }
            for section in report.cap_sections
        ],
    }


def _quantity(term: Term) -> dict[str, str]:
    since = _("Da %(month)s.") % {"month": formats.month_name(term.valid_from)} if term.valid_from else ""
    formula = formats.formula(term.quantity) or _("inserita a mano")
    return {"name": term.name, "formula": formula, "words": f"{describe(term)} {since}".strip()}


def _plain(report: PriceReport, place: Place) -> Table:
    return next(section.table for section in report.sections if place in section.places)


def _where(places: list[Place]) -> str:
    categories: dict[str, list[str]] = {}
    for place in places:
        categories.setdefault(place.network, []).append(place.category)
    return "; ".join(f"{network} · {', '.join(codes)}" for network, codes in categories.items() if network)


def _input(report: PriceReport, name: str) -> dict[str, str]:
    index, meaning = report.prices.indices.get(name), report.profile.meanings.get(name, "")
    if index:
        capped = _("Indice dell’esercente, soggetto al tetto dell’art. 7.2")
        source, unit = capped if index.raw_gas else _("Indice dell’esercente"), index.unit
    elif name == "CE":
        meaning, source, unit = rows.register_meaning(name), _("Calcolato dal registro"), "€/MWh"
    elif name in REGISTER_NAMES:
        capped = _("Valore di mercato, soggetto al tetto dell’art. 7.2")
        source = capped if name == "CMEM" else _("Valore di mercato")
        meaning, unit = rows.register_meaning(name), SERIES[name].units[0]
    else:
        source, unit = _("Indice ancora da inserire"), ""
    return {"name": name, "meaning": meaning, "source": source, "unit": unit}


def _compared(term: Compared) -> dict[str, Any]:
    months = term.months
    places = rows.places_for(figure for month in months for figure in (month.formula, month.charged))
    return {
        "name": term.term.name,
        "unit": term.term.unit,
        "formula": rows.texts([month.formula for month in months], places),
        "charged": rows.texts([month.charged for month in months], places),
        "differences": [(number(month.difference, places), month.flagged) for month in months],
    }
