"""The demo's tiered contract, fed by the table `consumi`. The customers and all their figures are invented."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from registers.files.store import Upload
from registers.ledger.models import Fact
from registers.ledger.position import Position
from registers.months import iso_month, months_of
from registers.recording import record
from registers.volumes.models import Volume
from tariffs.contracts.models import ChargedPrice, ContractProfile
from tariffs.contracts.ready import apply_template, template_facts
from tariffs.contracts.shape_templates import PLAIN, TIERS
from tariffs.imports.operation import Order, run_import
from tariffs.method.arithmetic import round_half_up
from tariffs.method.safeguard import ContractPrices, charge_eur
from tariffs.results.loading import load_figures

NETWORK, CATEGORY, CONTRACT_TYPE = "CA02", "TER", "A scaglioni"

_POINTS = 24
_CHARGED = Decimal("0.88")  # of the contract's price, which keeps revenue within VS
_DESCRIPTION = (
    "Contratto inventato. Tre scaglioni sul calore che ogni utenza prende nell’anno solare, e una quota sulla potenza. "
    "Per restare entro il vincolo di salvaguardia si pratica uno sconto del 12%."
)
_TIERS = {"price_1": "0.148", "from_2": "50000", "price_2": "0.136", "from_3": "150000", "price_3": "0.121"}
_CORRECTED = (7, 6)  # this point is credited, in this month, with heat that was estimated too high in the spring


def add_tiered_contract(vat: str, years: tuple[int, ...], season_percent: tuple[int, ...], *, author: str) -> None:
    """As a clerk would: two templates under one name, then the two tables."""
    tiers = {"year_start": 1, **{name: Decimal(text) for name, text in _TIERS.items()}}
    for template, answers in ((TIERS, tiers), (PLAIN, {"quota_potenza": Decimal(14)})):
        facts = template_facts(template, vat, CONTRACT_TYPE, answers={"unit": "€/kWh", **answers})
        apply_template(template, vat, facts, author=author)
    profile = ContractProfile.objects.current(vat).get(contract_type=CONTRACT_TYPE)
    record([profile.revised(description=_DESCRIPTION)], author=author, reason="Descrizione del metodo")
    rows = ["utenza;mese;calore_kwh;potenza_kw"]
    for number in range(1, _POINTS + 1):
        for month in (month for year in years for month in months_of(year)):
            yearly_kwh = 18_000 + 420 * number**2 + 900 * (month.year - years[0])
            heat_kwh = (
                -640 if (number, month.month) == _CORRECTED else yearly_kwh * season_percent[month.month - 1] // 100
            )
            rows.append(f"INVENTATA-{number:02};{iso_month(month)};{heat_kwh};{15 + 5 * (number**2 // 18)}")
    rules = f"utenza;rete;categoria;tipologia\nINVENTATA-*;{NETWORK};{CATEGORY};{CONTRACT_TYPE}\n"
    files = [Upload("consumi.csv", "\n".join([*rows, ""]).encode()), Upload("utenze.csv", rules.encode())]
    run_import(Order(files, vat), author=author)


def tiered_figures(vat: str, prices: ContractPrices) -> Iterator[Fact]:
    """The cell's heat is the points', and its revenue what the charged prices give."""
    heat_kwh: dict[date, Decimal] = defaultdict(Decimal)
    revenue: dict[date, Decimal] = defaultdict(Decimal)
    for driver in load_figures(Position.at(vat), months_of(prices.year), [NETWORK])[1]:
        if driver.points:
            line = prices.line(driver)
            price = round_half_up((line.ante_price or Decimal(0)) * _CHARGED, 6)
            heat_kwh[driver.month] += driver.quantity if line.unit == "€/kWh" else 0
            revenue[driver.month] += charge_eur(price, driver.quantity, line.unit) or 0
            yield ChargedPrice(
                operator_id=vat, contract_type=CONTRACT_TYPE, name=driver.charge, month=driver.month, price=price
            )
    for month, amount in revenue.items():
        figures = {"heat_mwh": heat_kwh[month] / 1000, "revenue_eur": amount}
        yield Volume(operator_id=vat, network=NETWORK, category=CATEGORY, month=month, **figures)
