"""An invented operator of any size. No two networks share γ, and the categories cover every kind."""

import random
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import cycle, product
from pathlib import Path

from registers.ledger.models import Fact
from registers.masterdata.models import Category, Network, OperatorProfile, Production
from registers.months import iso_month, months_of
from registers.recording import record
from registers.volumes.models import Volume
from tariffs.contracts.ready import apply_template, template_facts
from tariffs.contracts.shape_templates import PLAIN, TIERS
from tariffs.market.models import MarketValue, bracket
from tariffs.rules.models import RuleSet

VAT, AUTHOR, SOURCE = "12345670017", "benchmark", "Valore inventato"
CATEGORIES = 10
TERRITORIES = ("Lombardia", "Trentino-Alto Adige", "Valle d'Aosta", "Sicilia")
CONTRACT_TYPE = "Scaglioni"
TIER_TERMS = {"price_1": "0.14", "from_2": "15000", "price_2": "0.12", "from_3": "50000", "price_3": "0.1"}
_MODEL_MONTH = date(2026, 10, 1)  # the shipped values are whole for it


def network_code(number: int) -> str:
    return f"R{number:04}"


def build(networks: int, years: list[int], through: date = date.max, *, volumes: bool = True) -> None:
    """Month by month, as a real register grows."""
    draw = random.Random(networks)
    rules = RuleSet.objects.current(None).get(year=_MODEL_MONTH.year)
    covering = {"first_month__lte": _MODEL_MONTH, "last_month__gte": _MODEL_MONTH}
    values = list(MarketValue.objects.current(None).filter(**covering))
    _record([RuleSet(**{**rules.values(), "year": year, "basis": SOURCE}) for year in years if year > rules.year])
    _record(list(_master_data(draw, networks, years)))
    for month in (month for year in years for month in months_of(year) if month <= through):
        _record(list(_market(values, month, draw)))
        if volumes:
            _record(list(_volumes(draw, networks, month)))


def record_contract() -> None:
    """Three yearly tiers and a charge on power: four formulas for each point and month."""
    tiers = {"year_start": 1, **{name: Decimal(text) for name, text in TIER_TERMS.items()}}
    for template, answers in ((TIERS, tiers), (PLAIN, {"quota_potenza": Decimal(24)})):
        facts = template_facts(template, VAT, CONTRACT_TYPE, answers={"unit": "€/kWh", **answers})
        apply_template(template, VAT, facts, author=AUTHOR)


def _record(facts: list[Fact]) -> None:
    record(facts, author=AUTHOR, reason=SOURCE)


def _master_data(draw: random.Random, networks: int, years: list[int]) -> Iterator[Fact]:
    yield OperatorProfile(operator_id=VAT, name="Esercente inventato S.p.A.", power_mw=Decimal(900))
    kinds = cycle(product(Category.HeatVat.values, Category.Excise.values, Category.Metering.values))
    for number, (vat, excise, metering) in zip(range(CATEGORIES), kinds, strict=False):
        name = f"Categoria {number}"
        yield Category(
            operator_id=VAT, code=f"C{number}", name=name, heat_vat=vat, gas_excise=excise, metering=metering
        )
    for number, territory in zip(range(networks), cycle(TERRITORIES)):
        code, pcs, start = network_code(number), _figure(draw, 38000, 40000, 6), date(years[0], 1, 1)
        yield Network(
            operator_id=VAT, code=code, name=f"Rete {number}", territory=territory, pcs_gj_smc=pcs, valid_from=start
        )
        for year in years:
            mix = {"gas_mwh": _figure(draw, 0, 70001), "total_mwh": _figure(draw, 70001, 99999)}
            yield Production(
                operator_id=VAT, network=code, year=year - 1, emissions_kg_mwh=_figure(draw, 30, 220), **mix
            )


def _market(values: list[MarketValue], month: date, draw: random.Random) -> Iterator[Fact]:
    for value in values:
        if value.series != "ADDIZIONALE" or value.zone in TERRITORIES:
            changes = {"first_month": month, "last_month": month, "source": SOURCE, "second_hand": False}
            if value.series == "CMEM":
                changes["brackets"] = [bracket(_figure(draw, 400000, 700000, 6))]
            yield MarketValue(**{**value.values(), **changes})


def _volumes(draw: random.Random, networks: int, month: date) -> Iterator[Fact]:
    for network, category in product(range(networks), range(CATEGORIES)):
        heat = _figure(draw, 10_000, 2_000_000, 3)
        figures = {"heat_mwh": heat, "revenue_eur": round(heat * _figure(draw, 100, 125), 2)}
        yield Volume(operator_id=VAT, network=network_code(network), category=f"C{category}", month=month, **figures)


def _figure(draw: random.Random, low: int, high: int, places: int = 0) -> Decimal:
    return Decimal(draw.randint(low, high)).scaleb(-places)


def write_cmem(path: Path, months: list[date], seed: int) -> Path:
    """Above the ceiling, so that every network's γ counts."""
    draw = random.Random(seed)
    rows = [
        f"CMEM,,,{month},{month},,,{_figure(draw, 10**7, 2 * 10**7, 6)},€/GJ,{SOURCE}"
        for month in map(iso_month, months)
    ]
    path.write_text("\n".join(["serie,zona,classe,dal,al,oltre_smc,fino_a_smc,valore,unita,fonte", *rows, ""]), "utf-8")
    return path
