"""What is wrong, or doubtful, in the way a charge counts its quantity."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.formulas.checks import formula_problem
from tariffs.method.formula import FormulaError, names_in, numbers_in, parse
from tariffs.method.inputs import Term
from tariffs.method.quantities import QUANTITIES, VARIABLES, quantity_of, tiers_in
from tariffs.method.units import DAYS_TO_MULTIPLY, driver_unit, is_daily


def quantity_faults(term: Term) -> dict[str, str]:
    """By field, what keeps the term from being recorded."""
    if term.days and not is_daily(term.unit):
        return {"days": _("I giorni si indicano solo per un corrispettivo al giorno, come €/kW/giorno.")}
    if not term.quantity:
        return {"year_start": _("L’anno termico serve solo alla formula della quantità.")} if term.year_start else {}
    if not term.unit:
        return {"quantity": _("Solo un corrispettivo ha una quantità: dai alla voce la sua unità, per esempio €/kWh.")}
    if fault := next(_formula_faults(term.quantity), ""):
        return {"quantity": fault}
    if term.days == DAYS_TO_MULTIPLY and "giorni" in quantity_of(term.quantity).reads:
        return {"days": _("La formula della quantità usa già «giorni»: verrebbero contati due volte.")}
    return {}


def _formula_faults(formula: str) -> Iterator[str]:
    try:
        tree = parse(formula, QUANTITIES)
    except FormulaError as error:
        yield formula_problem(error)
        return
    for name, _earlier in names_in(tree):
        if name.text not in VARIABLES:
            message = _("Carattere %(position)s: una quantità non può leggere «%(name)s». Può leggere: %(known)s.")
            yield message % {"position": name.position, "name": name.text, "known": ", ".join(VARIABLES)}
    for call in tiers_in(tree):
        lower, upper = call.arguments
        if isinstance(lower, Decimal) and isinstance(upper, Decimal) and upper <= lower:
            yield _("In «scaglione» la seconda soglia deve superare la prima.")


def quantity_warnings(term: Term) -> Iterator[str]:
    """Of a term with no faults."""
    scaled = {text for _position, text in numbers_in(term.quantity)} & {"1000", "0,001", "0.001"}
    on_heat = term.quantity and "calore" in quantity_of(term.quantity).reads
    if on_heat and driver_unit(term.unit) == "MWh" and not (scaled and set(term.quantity) & set("/÷*×·")):
        yield _("Il calore delle utenze è in kWh, ma il prezzo è al MWh: dividi la quantità per 1000.")
