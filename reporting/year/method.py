"""The method of a year, told from its rule set and the operator's readings."""

from collections.abc import Iterator
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import number
from registers.ledger.position import Position
from tariffs.method.boilers import FUELS, GAS, OIL, Fuel, GasPrice
from tariffs.method.readings import readings_for
from tariffs.method.rules import GAS_AREA, OTHER_AREA, OwnFormula, Rules
from tariffs.results.years import inputs_for
from tariffs.rules import constants
from tariffs.rules.models import OperatorReadings


class Paragraph(NamedTuple):
    article: str
    text: str
    formula: str = ""


@guarded(Right.READ)
def method(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    inputs = inputs_for(Position.at(vat), year)
    rules = inputs.rules(year)
    paragraphs = [*_cap(rules), *_gas(rules), *_no_gas(rules), *_consequences(rules)]
    page = {
        "vat": vat,
        "year": year,
        "rules": rules,
        "paragraphs": sorted(paragraphs, key=lambda paragraph: float(paragraph.article)),
        "groups": constants.by_group(rules),
        "readings": readings_for(rules, inputs.readings_of(year), contracts=True),
        "choice": OperatorReadings.objects.current(vat).filter(from_year=inputs.readings_of(year).from_year).first(),
    }
    return render(request, "year/method.html", page)


def _cap(rules: Rules) -> Iterator[Paragraph]:
    scope = _("Il metodo vale per gli esercenti oltre %(power)s MW, in ogni rete non esclusa dalla regolazione.")
    yield Paragraph("2", scope % {"power": number(rules["P_min"])})
    cap = _(
        "I ricavi dell’anno non superano il vincolo: il calore di ogni rete, mese e categoria al suo costo evitato."
    )
    yield Paragraph("4.1", cap, "R ≤ VR = Σ CE × Q")


def _avoided_cost(fuel: Fuel, rules: Rules, text: str) -> Iterator[Paragraph]:
    environment = fuel.environment if fuel is OIL or "eg" in rules.constants else ()
    price = f"GJ_MWh × {fuel.price}" if fuel is GAS else fuel.price
    added = " + ".join([fuel.maintenance, *environment[:1]])
    heat = f"{price} / ({fuel.calorific_value} × {fuel.efficiency})"
    yield Paragraph(fuel.article, text, f"CE = ({heat} × {fuel.vat_ratio} + {added}) × cpm")
    if environment:
        term, boiler, damage, ceiling, floor = environment
        formula = f"min(({boiler} − e_TLR) × {damage}; {ceiling})"
        formula = f"max({formula}; {floor})" if floor in rules.constants else formula
        text = _("La componente ambientale premia le reti che emettono meno della caldaia.")
        yield Paragraph(fuel.article, text, f"{term} = {formula}")
    text = _("Un coefficiente pareggia l’IVA del combustibile e quella del calore.")
    yield Paragraph(fuel.vat_article, text, f"{fuel.vat_ratio} = (1 + {fuel.vat_series}) / (1 + IVA_CALORE)")


def _own(formula: OwnFormula, article: str, text: str) -> Iterator[Paragraph]:
    yield Paragraph(article, text, "\n".join(f"{row.name} = {row.formula.removeprefix('=')}" for row in formula.rows))


def _gas(rules: Rules) -> Iterator[Paragraph]:
    if own := rules.formulas.get(GAS_AREA):
        yield from _own(own, "5.1", _("Nelle aree metanizzate vale la formula inserita nelle regole dell’anno."))
    else:
        text = _("Nelle aree metanizzate il costo evitato è quello del calore di una caldaia a gas.")
        yield from _avoided_cost(GAS, rules, text)
    bill = _(
        "Il prezzo del gas viene dalla bolletta annua, senza IVA, di un utente da %(consumption)s Smc con contatore "
        "G16: tutte le componenti del TIVG, accisa e addizionale, ai valori del mese e con scaglioni progressivi."
    )
    formula = "Pg = C'MEM + CCR + QT + quote / (consumo × PCS)"
    yield Paragraph("5.2", bill % {"consumption": number(rules["consumo"])}, formula)
    ceiling = _("Per la parte di calore non prodotta da gas, la materia prima conta al massimo %(ceiling)s €/GJ.")
    yield Paragraph("5.3", ceiling % {"ceiling": number(rules["CMEM_max"])}, f"C'MEM = {GasPrice.FORMULA}")
    gamma = _("γ è la quota del gas nell’energia immessa in rete nel %(year)s.")
    yield Paragraph("5.4", gamma % {"year": rules.year - 1}, "γ = ET_gas / ET_tot")


def _no_gas(rules: Rules) -> Iterator[Paragraph]:
    if own := rules.formulas.get(OTHER_AREA):
        yield from _own(own, "6.1", _("Nelle aree non metanizzate vale la formula inserita nelle regole dell’anno."))
        return
    fuel = FUELS[rules.fuel_without_gas]
    if fuel is not OIL:
        yield from _avoided_cost(fuel, rules, _("Nelle aree non metanizzate il confronto è con una caldaia a pellet."))
        yield Paragraph("6.2", _("Il prezzo del pellet è quello rilevato da AIEL, oppure dalla Camera di Commercio."))
        return
    yield from _avoided_cost(fuel, rules, _("Nelle aree non metanizzate il confronto è con una caldaia a gasolio."))
    if "Po_max" in rules.constants:
        weight = "peso_o" if "peso_o" in rules.constants else "γ"
        formula = f"Po = {weight} × GASOLIO + (1 − {weight}) × min(GASOLIO; Po_max)"
        yield Paragraph("6.2", _("Una parte del prezzo del gasolio è soggetta a un tetto."), formula)


def _consequences(rules: Rules) -> Iterator[Paragraph]:
    safeguard = _(
        "In luogo di VR l’esercente può scegliere il vincolo di salvaguardia: una quota dei ricavi che avrebbero "
        "dato i contratti anteriori alla regolazione, con un tetto alla quotazione del gas."
    )
    yield Paragraph("7", safeguard, "VS = k_salvaguardia × Σ R'")
    yield Paragraph("8.1", _("I vecchi prezzi restano in una rete se i ricavi che danno non superano il suo VR."))
    yield Paragraph("8.2", _("I ricavi oltre il vincolo si detraggono dal vincolo degli anni successivi."))
    review = _("Se CMEM supera %(threshold)s €/GJ l’Autorità può rivedere il calcolo: il registro lo segnala.")
    yield Paragraph("12.1", review % {"threshold": number(rules["CMEM_allerta"])})
