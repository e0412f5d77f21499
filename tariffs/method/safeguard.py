"""Art. 7: the year's real quantities priced under the contracts in force before regulation."""

from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from registers.messages import gettext_noop as _
from registers.months import months_between
from registers.tuples import unpacks_to
from tariffs.method import articles
from tariffs.method.arithmetic import CENT_PLACES, EXACT, round_half_up
from tariffs.method.avoided_cost import MonthCosts
from tariffs.method.contracts import Key, Pricing, TooEarly, contracts_of
from tariffs.method.inputs import Category, Driver, Inputs, Network, Term
from tariffs.method.market import Schedule
from tariffs.method.production_mix import find_mix, require_mix
from tariffs.method.series import SERIES
from tariffs.method.trace import Gap, Incomplete, Step
from tariffs.method.units import days_charged, divisor

# What a formula can read besides its own terms and the operator's indices, which take precedence.
# `CE` is the register's avoided cost in €/MWh, not the gas item of that name.
REGISTER_NAMES = frozenset({"CE", *SERIES})


@unpacks_to(7)
class Line(NamedTuple):
    """One charge of one cell. The `ante` figures are without the raw-gas cap (Art. 8.1)."""

    driver: Driver
    unit: str
    price: Decimal | None
    ante_price: Decimal | None
    amount_eur: Decimal | None
    ante_amount_eur: Decimal | None
    gaps: tuple[Gap, ...]
    days: int = 1  # above 1 for a charge by the day whose quantity does not hold the days

    @property
    def has_quantity(self) -> bool:
        return _is_whole(self.driver)


def _is_whole(driver: Driver) -> bool:
    """Not so if the formula failed for some supply point: the sum of the others is no quantity to price."""
    return not any(gap.kind in ("measure", "quantity") for gap in driver.gaps)


def reads_register(terms: list[Term]) -> bool:
    """Whether a change of market value or of network can reach later months through a formula."""
    return any(contract.outside_names() & REGISTER_NAMES for contract in contracts_of(terms).values())


def charge_eur(price: Decimal | None, quantity: Decimal, unit: str, days: int = 1) -> Decimal | None:
    """A yearly charge counts a twelfth each month, and one in cents a hundredth."""
    if price is None:
        return None
    amount = EXACT.multiply(EXACT.multiply(price, quantity), days)
    return round_half_up(EXACT.divide(amount, divisor(unit)), CENT_PLACES)


class _Price(NamedTuple):
    """Of a charge in one month, for all the cells that share it."""

    unit: str
    days: int
    capped: Decimal | None
    ante: Decimal | None
    gaps: tuple[Gap, ...]


class ContractPrices:
    """The contracts' prices for one year, whose γ and ceiling also hold for the earlier months that `prec` reads."""

    def __init__(self, inputs: Inputs, year: int) -> None:
        self.inputs, self.year, self.rules = inputs, year, inputs.rules(year)
        self.contracts = contracts_of(inputs.terms)
        self.indices = {index.name: index for index in inputs.indices.values()}  # one value of each, for its unit
        # The types whose price reads the register, and so differs from cell to cell even before the cap.
        self.by_cell = {
            name
            for name, contract in self.contracts.items()
            if (contract.outside_names() - self.indices.keys()) & REGISTER_NAMES
        }
        self._pricings: dict[tuple[str, str, str, bool], Pricing] = {}
        self._prices: dict[tuple[object, ...], _Price] = {}
        self._costs: dict[date, MonthCosts] = {}

    def pricing(self, contract_type: str, network: str, category: str, *, capped: bool) -> Pricing:
        key = (contract_type, network, category if contract_type in self.by_cell else "", capped)
        if key not in self._pricings:

            def outside(name: str, month: date) -> Decimal | None:
                steps = self.outside_steps(name, month, network, category, capped)
                return steps[-1].value if steps else None

            self._pricings[key] = Pricing(self.contracts[contract_type], outside, contract_type)
        return self._pricings[key]

    def line(self, driver: Driver) -> Line:
        network, category, month, contract_type, charge, quantity = driver[:6]
        key = (contract_type, charge, month, network, category if contract_type in self.by_cell else "")
        if (price := self._prices.get(key)) is None:
            contract = self.contracts.get(contract_type)
            if contract is None or charge not in contract.versions:
                return Line(driver, "", None, None, None, None, (Gap("name", charge, contract_type),))
            price = self._prices[key] = self._price(driver)
        unit, days, capped, ante, gaps = price
        if driver.gaps:
            gaps = tuple(dict.fromkeys(gaps + driver.gaps))
            if not _is_whole(driver):
                return Line(driver, unit, capped, ante, None, None, gaps, days)
        amount = charge_eur(capped, quantity, unit, days)
        ante_amount = amount if ante == capped else charge_eur(ante, quantity, unit, days)
        return Line(driver, unit, capped, ante, amount, ante_amount, gaps, days)

    def _price(self, driver: Driver) -> _Price:
        term = self.contracts[driver.contract_type].term(driver.charge, driver.month)
        place = (driver.contract_type, driver.network, driver.category)
        capped = self.pricing(*place, capped=True).evaluate(driver.charge, driver.month)
        ante = self.pricing(*place, capped=False).evaluate(driver.charge, driver.month)
        gaps = tuple(dict.fromkeys(capped.gaps + ante.gaps))
        return _Price(term.unit, days_charged(term, driver.month), capped.value, ante.value, gaps)

    def steps(self, driver: Driver, *, capped: bool) -> list[Step]:
        """How a line's price came about. A term of an earlier period is given as a value: it has its own derivation."""
        pricing = self.pricing(driver.contract_type, driver.network, driver.category, capped=capped)
        steps: list[Step] = []
        visited: set[Key] = set()
        # Each with the month of the term that reads it, or `None` once its own inputs are laid out.
        pending: list[tuple[Key, date | None]] = [(pricing.key(driver.charge, driver.month), driver.month)]
        while pending:
            key, read_in = pending.pop()
            name, month = key
            if name not in pricing.contract.versions:
                with localcontext(EXACT):
                    steps += self.outside_steps(name, month, driver.network, driver.category, capped)
            elif read_in is None:
                steps += _term_step(pricing, name, month)
            elif key not in visited:
                visited.add(key)
                pending.append((key, None))
                if pricing.key(name, read_in) == key:
                    pending += [(read, month) for read in reversed(pricing.evaluate(name, month).reads)]
        return list(dict.fromkeys(steps))

    def outside_steps(self, name: str, month: date, network: str, category: str, capped: bool) -> list[Step]:
        """For a name that is no term. The last step holds the value; none if the name is unknown."""
        if name in self.indices:
            index = self.inputs.indices.get((name, month))
            if index is None:
                raise Incomplete(Gap("index", name, month=month))
            fact = ("tariffs.indexvalue", index.id)
            step = Step(name, _("Indice del contratto"), index.value, index.unit, "7.1", "operator", fact=fact)
            raw_gas = index.raw_gas
        elif name in REGISTER_NAMES:
            step, raw_gas = self._register_value(name, month, network, category), name == "CMEM"
        else:
            return []
        step = step._replace(symbol=_dated(name, month))
        return [step, *self._capped(step, network)] if raw_gas and capped else [step]

    def _capped(self, quotation: Step, network: str) -> list[Step]:
        """Art. 7.2 and 7.3."""
        mix = require_mix(find_mix(self.inputs, network, self.year), network, self.year)
        ceiling = articles.raw_gas_ceiling(quotation.unit, self.rules)
        value = articles.blended_with_ceiling(quotation.value, ceiling, mix.gamma)
        symbol, unit = quotation.symbol, quotation.unit
        label, formula = _("Quotazione del gas dopo il tetto"), f"γ × {symbol} + (1 − γ) × min({symbol}; tetto)"
        return [
            *mix.gamma_steps(),
            *self.rules.steps("pmpg_max", *(["PCS_salvaguardia"] if "Smc" in unit else [])),
            Step("tetto", _("Tetto nell’unità della quotazione"), ceiling, unit, "7.3"),
            Step(f"{symbol}'", label, value, unit, "7.2", formula=formula),
        ]

    def _register_value(self, name: str, month: date, code: str, category_code: str) -> Step:
        network, _category, costs = self._cell_from(month, code, category_code)
        if name == "CE":
            if costs.month != month:
                raise TooEarly
            cost = costs.cost(network, category_code)
            if cost.eur_mwh is None:
                raise Incomplete(*cost.gaps)
            return Step("CE", _("Costo evitato"), cost.eur_mwh, "€/MWh", "4.1")
        schedule = self.schedule(name, month, code, category_code)
        return schedule.step(schedule.rate(costs.rules), SERIES[name].units[0], "7.1")

    def schedule(self, series: str, month: date, code: str, category_code: str) -> Schedule:
        network, _category, costs = self._cell_from(month, code, category_code)
        return self.inputs.market.get(series, month, *costs.zone_and_class(series, network.territory, category_code))

    def _cell_from(self, first: date, code: str, category_code: str) -> tuple[Network, Category, MonthCosts]:
        """A quarter can begin before a network does, and `prec` can read before the first rule set. A market value
        exists there all the same: zone, class and units are then those of the cell's first month."""
        for month in months_between(first, date(self.year, 12, 1)):
            network, category = self.inputs.network(code, month), self.inputs.category(category_code, month)
            if network and category and month.year in self.inputs.rule_sets:
                if month not in self._costs:
                    self._costs[month] = MonthCosts(self.inputs, month)
                return network, category, self._costs[month]
        raise Incomplete(Gap("networks"))


def _dated(name: str, month: date) -> str:
    return f"{name} ({month:%m/%Y})"


def _term_step(pricing: Pricing, name: str, month: date) -> list[Step]:
    term, value = pricing.contract.term(name, month), pricing.evaluate(name, month).value
    if value is None:
        return []
    step = Step(_dated(name, month), _("Voce del contratto"), value, term.unit, "7.1", fact=("tariffs.term", term.id))
    if term.valid_from and month < term.valid_from:
        return [step._replace(label=_("Valore iniziale del contratto"), origin="operator")]
    return [step._replace(formula=term.formula)]
