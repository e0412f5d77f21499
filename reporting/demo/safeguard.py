"""The demo's second operator, which has chosen the safeguard. It and all its figures are invented.

Its prices follow the shipped CMEM; its VR of 2024 needs the demo's invented market values, so load those first.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.utils import timezone

from registers.ledger.models import Fact
from registers.ledger.position import Position
from registers.masterdata.models import Category, Network, OperatorProfile, Production
from registers.months import months_between
from registers.recording import record
from registers.volumes.models import Volume
from reporting.demo import points
from reporting.price_sheets.content import Offer, notice_content, sheet_content
from reporting.price_sheets.publishing import publish
from tariffs.contracts.models import ChargedPrice, ContractProfile, Driver, IndexValue, Term
from tariffs.contracts.operations import choose_safeguard
from tariffs.method.arithmetic import round_half_up
from tariffs.method.safeguard import ContractPrices, charge_eur
from tariffs.results.years import inputs_for

VAT, NAME = "12345678903", "Calore Alpino S.p.A. (dati inventati)"
YEARS = (2024, 2025)

_OWN = {"operator_id": VAT}
_FIRST = date(YEARS[0], 1, 1)
_MONTHS = list(months_between(_FIRST, date(YEARS[-1], 12, 1)))
_SEASON_PERCENT = (19, 16, 13, 7, 2, 1, 1, 1, 2, 7, 13, 18)
# Network, category and contract type, with a year's heat in MWh and the driver of the fixed charge.
_CELLS = (
    ("CA01", "DOM", "Binomia", 46000, 38000),
    ("CA01", "TER", "Binomia", 21000, 19500),
    ("CA02", "DOM", "Concatenata", 14000, 620),
)
# The share of the formula's price that is charged. The lower one keeps revenue within VS, and its report flags it.
_CHARGED = {"Binomia": Decimal("0.86"), "Concatenata": Decimal(1)}
_DESCRIPTIONS = {
    "Binomia": (
        "Contratto inventato. Quota fissa sulla potenza e quota variabile sul calore, aggiornate ogni trimestre con "
        "il gas e i prezzi al consumo. Per restare entro il vincolo di salvaguardia si pratica uno sconto del 14%."
    ),
    "Concatenata": (
        "Contratto inventato. Il prezzo del calore è quello del trimestre precedente più una quota della variazione "
        "del gas; la quota fissa per utente segue ogni anno i prezzi al consumo."
    ),
}
# Name, formula, unit, frequency, initial value and meaning.
_TERMS = {
    "Binomia": (
        ("K", "0,6 * (CMEM + 12,5) / 22 + 0,4 * FOI / 119", "", "trimestrale", "", "Coefficiente di aggiornamento"),
        ("quota_fissa", "arrotonda(18 * K; 4)", "€/kW/anno", "trimestrale", "", "Quota sulla potenza impegnata"),
        ("calore", "arrotonda(0,152 * K; 5)", "€/kWh", "trimestrale", "", "Quota sul calore erogato"),
    ),
    "Concatenata": (
        ("Pgas", "CMEM", "", "trimestrale", "11.5", "Prezzo del gas del trimestre (€/GJ)"),
        ("calore", "prec(calore) + (Pgas - prec(Pgas)) * 0,002", "€/kWh", "trimestrale", "0.118", "Prezzo del calore"),
        ("quota_fissa", "arrotonda(96 * FOI / 119; 2)", "€/anno", "annuale", "", "Quota fissa per utente"),
        ("Sf", "0,0105", "", "annuale", "", "Credito d’imposta (€/kWh)"),
    ),
}


def add_safeguard_operator(*, clerk: str, manager: str) -> str:
    """Records two complete years under the safeguard, with the notices and a price sheet published. Gives the VAT."""
    record([*_master_data(), *_contracts()], author=clerk, reason="Dati inventati per la dimostrazione")
    points.add_tiered_contract(VAT, YEARS, _SEASON_PERCENT, author=clerk)
    for year in YEARS:
        prices = ContractPrices(inputs_for(Position.at(VAT), year), year)
        record([*_figures(prices), *points.tiered_figures(VAT, prices)], author=clerk)
        choose_safeguard(VAT, year, True, author=manager, reason="VS supera il vincolo del costo evitato")
        publish(notice_content(Position.at(VAT), year), author=manager, at=timezone.now())
    for network in sorted({cell[0] for cell in _CELLS}):
        offers = [Offer(*cell[1:3]) for cell in _CELLS if cell[0] == network]
        offers += [Offer(points.CATEGORY, points.CONTRACT_TYPE)] if network == points.NETWORK else []
        content = sheet_content(Position.at(VAT), network, _MONTHS[-6], _MONTHS[-1], offers)
        publish(content, author=manager, at=timezone.now())
    return VAT


def _master_data() -> Iterator[Fact]:
    yield OperatorProfile(**_OWN, name=NAME, power_mw=Decimal(64))
    for code, name, gas_mwh, total_mwh, emissions in (
        ("CA01", "Fondovalle", 43000, 78000, 150),
        ("CA02", "Altopiano", 1300, 16500, 35),
    ):
        yield Network(**_OWN, code=code, name=name, territory="Lombardia", valid_from=_FIRST)
        mix = {"gas_mwh": gas_mwh, "total_mwh": total_mwh, "emissions_kg_mwh": emissions}
        yield from (Production(**_OWN, network=code, year=year - 1, **mix) for year in YEARS)
    for code, name, heat_vat in (("DOM", "Domestici", "agevolata"), ("TER", "Terziario", "ordinaria")):
        yield Category(**_OWN, code=code, name=name, heat_vat=heat_vat, gas_excise="civile", metering="a monte")


def _contracts() -> Iterator[Fact]:
    for contract_type, terms in _TERMS.items():
        own = {**_OWN, "contract_type": contract_type}
        for name, formula, unit, frequency, initial, _meaning in terms:
            start = {"valid_from": _FIRST, "initial_value": Decimal(initial)} if initial else {}
            yield Term(**own, name=name, formula=formula, unit=unit, frequency=frequency, **start)
        meanings = {"FOI": "Prezzi al consumo (valori inventati)", **{term[0]: term[-1] for term in terms}}
        yield ContractProfile(**own, description=_DESCRIPTIONS[contract_type], meanings=meanings)
    for count, month in enumerate(_MONTHS):
        yield IndexValue(**_OWN, name="FOI", month=month, value=119 + Decimal(count) / 10)


def _figures(prices: ContractPrices) -> Iterator[Fact]:
    """Revenue is what the charged prices give, so that the report and the register agree."""
    for network, category, contract_type, yearly_mwh, fixed_driver in _CELLS:
        pricing = prices.pricing(contract_type, network, category, capped=False)
        for month in (month for month in _MONTHS if month.year == prices.year):
            cell = {**_OWN, "network": network, "category": category, "month": month}
            heat_mwh = Decimal(yearly_mwh * _SEASON_PERCENT[month.month - 1] + 731 * (month.year - YEARS[0])) / 100
            revenue = Decimal(0)
            for charge, quantity in (
                ("calore", round_half_up(heat_mwh * 1000, 0)),
                ("quota_fissa", Decimal(fixed_driver)),
            ):
                price = round_half_up((pricing.evaluate(charge, month).value or 0) * _CHARGED[contract_type], 6)
                revenue += charge_eur(price, quantity, pricing.contract.term(charge, month).unit) or 0
                yield Driver(**cell, contract_type=contract_type, charge=charge, quantity=quantity)
                yield ChargedPrice(**_OWN, contract_type=contract_type, name=charge, month=month, price=price)
            yield Volume(**cell, heat_mwh=heat_mwh, revenue_eur=revenue)
