"""How a charge counts its quantity, in words."""

from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from registers import formats
from tariffs.method.formula import parse
from tariffs.method.inputs import Term
from tariffs.method.quantities import (
    NO_LIMIT,
    QUANTITIES,
    VARIABLES,
    days_in_doubt,
    plain_tier,
    quantity_of,
    tiers_in,
    year_start,
)
from tariffs.method.units import DAYS_TO_MULTIPLY

_PLAIN = {
    "1": gettext_noop("Ogni utenza conta uno."),
    "calore": gettext_noop("Tutto il calore del mese."),
    "potenza": gettext_noop("La potenza dell’utenza."),
    "volume": gettext_noop("Il volume del mese."),
    "portata": gettext_noop("La portata dell’utenza."),
}


def span(lower: Decimal, upper: Decimal | None) -> str:
    limits = {"lower": formats.number(lower), "upper": formats.number(upper)}
    if upper is None or upper >= NO_LIMIT:
        return _("oltre %(lower)s") % limits
    return (_("oltre %(lower)s e fino a %(upper)s") if lower else _("fino a %(upper)s")) % limits


def describe(term: Term) -> str:
    """Empty for a term that has nothing to say about its quantity."""
    sentences = [_counted(term.quantity)] if term.quantity else []
    if term.quantity and "calore_prima" in quantity_of(term.quantity).reads:
        sentences.append(
            _("Il totale riparte ogni anno a %(month)s.") % {"month": formats.month_alone(year_start(term))}
        )
    if term.days == DAYS_TO_MULTIPLY:
        sentences.append(_("La quantità viene moltiplicata per i giorni del mese."))
    elif days_in_doubt(term):
        sentences.append(_("Non è indicato se la quantità contiene già i giorni: non viene moltiplicata."))
    elif term.days and not term.quantity:
        sentences.append(_("La quantità contiene già i giorni."))
    return " ".join(sentences)


def _counted(formula: str) -> str:
    tree = parse(formula, QUANTITIES)
    if formula.strip() in _PLAIN:
        return _(_PLAIN[formula.strip()])
    if limits := plain_tier(formula):
        sentence = _("La parte del calore del mese che cade, nel totale annuo dell’utenza, %(span)s kWh.")
        return sentence % {"span": span(*limits)}
    legend = [
        f"{name}: {_(label).lower()}{f' ({unit})' if unit else ''}"
        for name, (label, unit) in VARIABLES.items()
        if name in quantity_of(formula).reads
    ]
    if any(tiers_in(tree)):
        legend.append(_("scaglione(a; b): il calore del mese che cade tra a e b kWh del totale annuo"))
    return _("Nella formula, %(legend)s.") % {"legend": "; ".join(legend)} if legend else ""
