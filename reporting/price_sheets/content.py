"""All that a price sheet or a notice says, as the JSON that is published. Nothing else of the register gets in."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal, localcontext
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from registers.dated import start_of
from registers.formats import month_name
from registers.ledger.position import Position
from registers.months import iso_month, months_between
from registers.refusals import Refused
from reporting.exports.json_report import figure
from reporting.price_sheets import example
from reporting.price_sheets.example import Customer
from reporting.price_sheets.models import Publication
from reporting.safeguard.usage import Profiles
from tariffs.contracts.comparison import ChargedPrices
from tariffs.contracts.models import ChargedPrice
from tariffs.contracts.monthly import Place, Row, Table, monthly_table
from tariffs.method.arithmetic import EXACT, PERCENT, ZERO, round_half_up
from tariffs.method.contracts import Contract
from tariffs.method.inputs import Inputs, Term
from tariffs.method.market import market_gap
from tariffs.method.quantities import NO_LIMIT, plain_tier, year_start
from tariffs.method.safeguard import ContractPrices
from tariffs.method.trace import Gap, Incomplete
from tariffs.method.units import UNITS_PER_MWH, divisor
from tariffs.results.years import inputs_for, require_rules

FORMAT, NOTICE_FORMAT = 2, 1  # 2 only adds keys, but is drawn otherwise
TAX_CREDIT = "Sf"  # the term, in €/kWh, for every charge on heat; `Sf_<charge>`, in the charge's unit, for one alone
PLACES_PER_KWH, PLACES = 6, 4
PARAMETER_PLACES = 8

Content = dict[str, Any]


class Offer(NamedTuple):
    category: str
    contract_type: str

    def __str__(self) -> str:
        return f"{self.category}\t{self.contract_type}"


def _heading(inputs: Inputs, vat: str, kind: str, first: date, last: date) -> Content:
    profile = inputs.profile(first.year)
    return {
        "format": NOTICE_FORMAT if kind == Publication.Kind.NOTICE else FORMAT,
        "kind": str(kind),
        "operator": vat,
        "operator_name": profile.name if profile else "",
        "first_month": iso_month(first),
        "last_month": iso_month(last),
    }


def notice_content(position: Position, year: int) -> Content:
    inputs = inputs_for(position, year)
    if year not in inputs.safeguard_years:
        message = _("L’avviso serve solo a chi applica la salvaguardia: per il %(year)s la scelta non è registrata.")
        raise Refused(message % {"year": year})
    return _heading(inputs, position.operator, Publication.Kind.NOTICE, date(year, 1, 1), date(year, 12, 1))


def sheet_content(
    position: Position, network: str, first: date, last: date, offers: Sequence[Offer], customer: Customer | None = None
) -> Content:
    """Raises `Incomplete` if a price cannot be worked out: a sheet with holes is not published."""
    if first.year != last.year or first > last:
        raise Refused(_("Un listino copre mesi consecutivi di un solo anno: il primo non può venire dopo l’ultimo."))
    if not offers:
        raise Refused(_("Scegli almeno una tipologia di contratto per una categoria di utenti."))
    sheet = _Sheet(position, network, list(months_between(first, last)), customer or Customer())
    content = {
        **_heading(sheet.inputs, position.operator, Publication.Kind.PRICE_SHEET, first, last),
        "network": network,
        "network_name": sheet.network_name(),
        "safeguard": first.year in sheet.inputs.safeguard_years,
        "offers": [sheet.offer(offer) for offer in sorted(set(offers))],
        "example": {"heat_kwh": figure(sheet.customer.heat_kwh), "power_kw": figure(sheet.customer.power_kw)},
    }
    if sheet.gaps:
        raise Incomplete(*sheet.gaps)
    return content


class _Sheet:
    def __init__(self, position: Position, network: str, months: list[date], customer: Customer) -> None:
        self.network, self.months, self.customer = network, months, customer
        self.inputs = inputs_for(position, months[0].year)
        self.prices = ContractPrices(self.inputs, months[0].year)
        self.charged = ChargedPrices(position.current(ChargedPrice).filter(month__in=months))
        self.profiles = Profiles(position)
        self.gaps: list[Gap] = []

    def network_name(self) -> str:
        name = ""
        for month in self.months:
            if (network := self.inputs.network(self.network, month)) is None:
                message = _("La rete %(network)s non è in servizio in %(month)s: restringi il periodo.")
                raise Refused(message % {"network": self.network, "month": month_name(month)})
            name = network.name
        return name

    def offer(self, offer: Offer) -> Content:
        contract = self.prices.contracts.get(offer.contract_type) or Contract([])
        category = self.inputs.category(offer.category, self.months[0])
        charges = [name for name in contract.versions if self._is_charge(contract, name)]
        if category is None or not charges:
            message = _("Per la categoria %(category)s la tipologia «%(type)s» non ha prezzi in tutto questo periodo.")
            raise Refused(message % {"category": offer.category, "type": offer.contract_type})
        place, meanings = Place(self.network, offer.category), self._meanings(offer.contract_type)
        wanted = [*sorted(charges), TAX_CREDIT, *(f"{TAX_CREDIT}_{name}" for name in sorted(charges))]
        table = monthly_table(self.prices, offer.contract_type, place, self.months, wanted=wanted)
        self.gaps += table.gaps
        in_force = {contract.term(row.name, month) for row in table.rows if row.is_term for month in self.months}
        order = [row.name for row in table.rows if row.is_term]
        if "CE" in contract.outside_names() - self.prices.indices.keys():
            require_rules(self.prices.rules)
        prices = [price for name in order if name in charges for price in self._runs(offer, table, name)]
        last = [contract.term(name, self.months[-1]) for name in order if name in charges]
        charged = example.quantities(last, self.customer, self.prices.year)
        tiers = _tiers({term for term in in_force if term.name in charges})
        read = (row.name for row in table.rows if row.name not in order)
        return {
            "category": offer.category,
            "category_name": category.name,
            "contract_type": offer.contract_type,
            "meanings": {row.name: meanings[row.name] for row in table.rows if row.name in meanings},
            "prices": prices,
            "charges": {term.name: _charge(term, charged[term.name], tiers.get(term.name)) for term in last},
            "indices": {name: {"raw_gas": index.raw_gas} for name in read if (index := self.prices.indices.get(name))},
            "bill": example.bill(
                [line for line in prices if line["last_month"] == iso_month(self.months[-1])], charged
            ),
            "terms": [
                {
                    "name": term.name,
                    "formula": term.formula,
                    "frequency": term.frequency,
                    "valid_from": term.valid_from and iso_month(term.valid_from),
                }
                for term in sorted(in_force, key=lambda term: (order.index(term.name), start_of(term)))
            ],
            "parameters": [_parameter(row) for row in table.rows],
            **({"derived": derived} if (derived := self._derived(offer, order)) else {}),
        }

    def _derived(self, offer: Offer, terms: list[str]) -> list[Content]:
        """The market values that the terms read and that nobody published: we worked them out from other ones."""
        pricing = self.prices.pricing(offer.contract_type, self.network, offer.category, capped=False)
        reads = {read for name in terms for month in self.months for read in pricing.evaluate(name, month).reads}
        return [
            {"name": name, "month": iso_month(month), "uncertainty": step.uncertainty}
            for name, month in sorted(reads)
            if name not in terms
            for step in self.prices.outside_steps(name, month, self.network, offer.category, capped=False)
            if step.uncertainty
        ]

    def _meanings(self, contract_type: str) -> dict[str, str]:
        """An index is the same for every contract type, so the name that one gives it serves the others."""
        indices = self.prices.indices.keys() - self.prices.contracts[contract_type].versions.keys()
        borrowed = {
            name: text
            for other, profile in sorted(self.profiles.items())
            for name, text in profile.meanings.items()
            if name in indices and other in self.prices.contracts and name not in self.prices.contracts[other].versions
        }
        return borrowed | self.profiles[contract_type].meanings

    def _is_charge(self, contract: Contract, name: str) -> bool:
        return not is_tax_credit(name) and all(contract.term(name, month).unit for month in self.months)

    def _runs(self, offer: Offer, table: Table, name: str) -> Iterator[Content]:
        """Consecutive months with the same price make one line."""
        priced = [(month, self._price(offer, table, name, place)) for place, month in enumerate(self.months)]
        for price, run in groupby(priced, key=lambda pair: pair[1]):
            months = [iso_month(month) for month, _price in run]
            yield {"charge": name, "first_month": months[0], "last_month": months[-1], **price}

    def _price(self, offer: Offer, table: Table, name: str, place: int) -> Content:
        """Each part is rounded first, so that the printed line adds up."""
        month, values = self.months[place], {row.name: row.values[place] for row in table.rows if row.is_term}
        unit = self.prices.contracts[offer.contract_type].term(name, month).unit
        charged = self.charged.of(offer.contract_type, name, month, Place(self.network, offer.category))
        places, rate = PLACES_PER_KWH if unit == "€/kWh" else PLACES, self._vat_percent(offer.category, month)
        with localcontext(EXACT):
            price = round_half_up((values[name] or ZERO) if charged is None else charged, places)
            vat = round_half_up(price * rate / PERCENT, places)
            credit = round_half_up(_tax_credit(values, name, unit), places)
            final = price + vat - credit
        amounts = {"price": price, "vat": vat, "tax_credit": credit, "final_price": final}
        return {
            "unit": unit,
            "from_formula": charged is None or price == round_half_up(values[name] or ZERO, places),
            "vat_percent": figure(rate),
            **{key: f"{amount:f}" for key, amount in amounts.items()},
        }

    def _vat_percent(self, code: str, month: date) -> Decimal:
        category = self.inputs.category(code, month)
        vat_class = category.heat_vat if category else ""
        if schedule := self.inputs.market.find("IVA_CALORE", month, "", vat_class):
            return schedule.flat(self.prices.rules)
        self.gaps.append(market_gap("IVA_CALORE", month, "", vat_class))
        return ZERO


def is_tax_credit(name: str) -> bool:
    return name == TAX_CREDIT or name.startswith(f"{TAX_CREDIT}_")


def _tiers(terms: set[Term]) -> dict[str, tuple[Decimal, Decimal]]:
    """By charge, only if they are one unbroken ladder in every month: a lone discount above a threshold is no tier."""
    steps = sorted({(limits, term.name, year_start(term)) for term in terms if (limits := plain_tier(term.quantity))})
    tiers = {name: limits for limits, name, _start in steps}
    is_steady = all(plain_tier(term.quantity) == tiers.get(term.name) for term in terms)
    is_unbroken = [ZERO, *(limits[1] for limits, _name, _start in steps[:-1])] == [step[0][0] for step in steps]
    is_ladder = is_steady and is_unbroken and steps[-1][0][1] >= NO_LIMIT and len({step[2] for step in steps}) == 1
    return tiers if is_ladder else {}


def _charge(term: Term, charged: example.Charged, limits: tuple[Decimal, Decimal] | None) -> Content:
    return {
        "unit": term.unit,
        "quantity": term.quantity,
        "year_start": year_start(term),
        "days": term.days,
        "tier": limits and [figure(limits[0]), figure(limits[1]) if limits[1] < NO_LIMIT else None],
        "is_asked": charged.is_asked,
        "asked_quantity": figure(charged.quantity) if charged.is_asked else None,
    }


def _tax_credit(values: dict[str, Decimal | None], charge: str, unit: str) -> Decimal:
    own = values.get(f"{TAX_CREDIT}_{charge}")
    if own is not None or unit not in UNITS_PER_MWH:
        return own or ZERO
    return (values.get(TAX_CREDIT) or ZERO) * UNITS_PER_MWH["€/kWh"] / UNITS_PER_MWH[unit] * divisor(unit)


def _parameter(row: Row) -> Content:
    values = [None if value is None else figure(round_half_up(value, PARAMETER_PLACES)) for value in row.values]
    return {"name": row.name, "symbol": row.symbol, "unit": row.unit, "values": values}
