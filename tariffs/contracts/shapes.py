"""The charges and formulas of the usual shapes of a tariff, written from prices and thresholds."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NoReturn

from django.utils.translation import gettext

from registers.formats import month_alone, number
from registers.messages import gettext_noop as _
from registers.refusals import Problem, Refused
from tariffs.contracts.quantity_words import span
from tariffs.contracts.ready import Answers, Index, Line, in_formula
from tariffs.method.quantities import NO_LIMIT

MOST_STEPS = 5
GAS = Index("quotazione_gas", _("Quotazione della materia prima gas"), "€/Smc", True)


def _refuse(message: str, field: str) -> NoReturn:
    raise Refused([Problem(message, field=field)])


def _on_heat(name: str, price: Decimal | str, meaning: str, quantity: str, answers: Answers, **more: Any) -> Line:
    """`quantity` is in kWh, and has no sum at its top level."""
    scaled = f"{quantity} / 1000" if answers["unit"] == "€/MWh" else quantity
    return Line(name, in_formula(price), meaning, answers["unit"], quantity=scaled, **more)


def _steps(answers: Answers) -> list[tuple[Decimal, Decimal | None, Decimal]]:
    """Each with its lower threshold, its upper one unless it is the last, and its price."""
    starts, prices = [Decimal(0)], [answers["price_1"]]
    for step in range(2, MOST_STEPS + 1):
        start, price = answers.get(f"from_{step}"), answers.get(f"price_{step}")
        if (start is None) != (price is None):
            lacking = f"from_{step}" if start is None else f"price_{step}"
            _refuse(gettext("Ogni soglia va insieme al suo prezzo: scrivili entrambi, o nessuno."), lacking)
        if start is not None:
            if not starts[-1] < start < NO_LIMIT:
                _refuse(gettext("Ogni soglia deve superare la precedente, e la prima zero."), f"from_{step}")
            starts.append(start)
            prices.append(price)
    return list(zip(starts, [*starts[1:], None], prices, strict=True))


def plain(answers: Answers) -> Iterator[Line]:
    if (price := answers.get("heat")) is not None:
        yield _on_heat("quota_calore", price, gettext("Quota sul calore erogato"), "calore", answers)
    for name, meaning, unit, quantity in (
        ("quota_potenza", gettext("Quota sulla potenza impegnata"), "€/kW/anno", "potenza"),
        ("quota_fissa", gettext("Quota fissa per utenza"), "€/anno", "1"),
        ("quota_volume", gettext("Quota sul volume d’acqua"), "€/m3", "volume"),
    ):
        if answers.get(name) is not None:
            yield Line(name, in_formula(answers[name]), meaning, unit, quantity=quantity)


def tiers(answers: Answers) -> Iterator[Line]:
    for count, (lower, upper, price) in enumerate(_steps(answers), 1):
        meaning = gettext("Calore %(span)s kWh l’anno") % {"span": span(lower, upper)}
        quantity = f"scaglione({in_formula(lower)}; {in_formula(upper or NO_LIMIT)})"
        yield _on_heat(f"scaglione_{count}", price, meaning, quantity, answers, year_start=answers["year_start"])


def bands(answers: Answers) -> Iterator[Line]:
    for count, (lower, upper, price) in enumerate(_steps(answers), 1):
        start, limits = in_formula(lower), {"span": span(lower, upper)}
        if answers["way"] == "progressive":
            meaning, unit = gettext("Parte della potenza %(span)s kW") % limits, "€/kW/anno"
            quantity = "potenza" if upper is None else f"min(potenza; {in_formula(upper)})"
            quantity = f"max({quantity} - {start}; 0)" if lower else quantity
        else:
            meaning = gettext("Quota delle utenze con potenza %(span)s kW") % limits
            quantity, unit = ("potenza", "€/kW/anno") if answers["way"] == "whole" else ("1", "€/anno")
            quantity = quantity if upper is None else f"se(potenza <= {in_formula(upper)}; {quantity}; 0)"
            quantity = f"se(potenza > {start}; {quantity}; 0)" if lower else quantity
        yield Line(f"fascia_{count}", in_formula(price), meaning, unit, quantity=quantity)


def minimum_take(answers: Answers) -> Iterator[Line]:
    least, way, start = in_formula(answers["least"]), answers["way"], answers["year_start"]
    if (price := answers.get("heat")) is not None:
        yield _on_heat("quota_calore", price, gettext("Quota sul calore erogato"), "calore", answers)
    if way == "month":
        meaning, quantity, start = gettext("Calore che manca a %(least)s kWh nel mese"), f"max({least} - calore; 0)", 1
    else:
        by_hours = gettext("Calore che manca a %(least)s ore l’anno alla potenza impegnata")
        meaning = by_hours if way == "hours" else gettext("Calore che manca a %(least)s kWh nell’anno")
        due = f"{least} * potenza" if way == "hours" else least
        quantity = f"se(mese = {(start - 2) % 12 + 1}; max({due} - calore_prima - calore; 0); 0)"
    meaning %= {"least": number(answers["least"])}
    yield _on_heat("minimo_non_prelevato", answers["shortfall"], meaning, quantity, answers, year_start=start)


def _bounded(formula: str, answers: Answers) -> str:
    least, most = answers.get("least"), answers.get("most")
    if least is None and most is None:
        _refuse(gettext("Indica il minimo, il massimo o entrambi."), "least")
    if least is not None and most is not None and most < least:
        _refuse(gettext("Il massimo non può essere inferiore al minimo."), "most")
    formula = formula if least is None else f"max({formula}; {in_formula(least)})"
    return formula if most is None else f"min({formula}; {in_formula(most)})"


def bounded_power(answers: Answers) -> Iterator[Line]:
    meaning = gettext("Quota sulla potenza fatturata")
    yield Line(
        "quota_potenza", in_formula(answers["price"]), meaning, "€/kW/anno", quantity=_bounded("potenza", answers)
    )


def bounded_price(answers: Answers) -> Iterator[Line]:
    formula = f"{in_formula(answers['base'])} + {in_formula(answers['slope'])} * {GAS.name}"
    yield Line("prezzo_libero", formula, gettext("Prezzo prima del minimo e del massimo"))
    meaning = gettext("Quota sul calore erogato")
    yield _on_heat("quota_calore", _bounded("prezzo_libero", answers), meaning, "calore", answers)


def seasons(answers: Answers) -> Iterator[Line]:
    first, last = answers["first"], answers["last"]
    if (last - first) % 12 == 11:
        _refuse(gettext("Così l’inverno dura tutto l’anno: lascia almeno un mese all’estate."), "last")
    winter = f"(mese >= {first}) {'*' if first <= last else '+'} (mese <= {last})"
    for name, start, end, branches in (
        ("inverno", first, last, "calore; 0"),
        ("estate", last % 12 + 1, (first - 2) % 12 + 1, "0; calore"),
    ):
        meaning = gettext("Calore da %(first)s a %(last)s") % {"first": month_alone(start), "last": month_alone(end)}
        yield _on_heat(f"calore_{name}", answers[name], meaning, f"se({winter}; {branches})", answers)


def daily(answers: Answers) -> Iterator[Line]:
    unit, quantity, meaning = {
        "point": ("€/giorno", "giorni", gettext("Quota giornaliera per utenza")),
        "power": ("€/kW/giorno", "potenza * giorni", gettext("Quota giornaliera sulla potenza impegnata")),
        "flow": ("€/(m3/h)/giorno", "portata * giorni", gettext("Quota giornaliera sulla portata impegnata")),
    }[answers["way"]]
    yield Line("quota_giornaliera", in_formula(answers["price"]), meaning, unit, quantity=quantity, days="included")
