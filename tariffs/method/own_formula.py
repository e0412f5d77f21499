"""A rule set's own formula: what it may read, its value in a cell, and its derivation."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from graphlib import TopologicalSorter
from typing import NamedTuple

from registers.messages import gettext_noop as _
from tariffs.method.arithmetic import CE_PLACES, round_half_up
from tariffs.method.boilers import GAS, OIL, PELLET, DeclaredGasPrice, GasPrice, gas_vat_step, quotation_step
from tariffs.method.evaluation import MAX_MAGNITUDE, Compiled, Values, compiled
from tariffs.method.formula import RULES, names_in, parse
from tariffs.method.inputs import Category, DeclaredPrice, Network
from tariffs.method.market import Schedule
from tariffs.method.month_inputs import MonthInputs, TypicalUser
from tariffs.method.production_mix import Mix
from tariffs.method.rules import DEFINITIONS, GAS_AREA, FormulaRow, OwnFormula, Rules
from tariffs.method.series import SERIES
from tariffs.method.sharing import attempt
from tariffs.method.trace import Gap, Incomplete, Step

RESULT, RESULT_UNIT = "CE", "€/MWh"
CELL_NAMES = {
    "gamma": (_("Quota del gas nel mix produttivo"), ""),
    "e_TLR": (_("Emissioni certificate della rete"), "kg/MWh"),
    "cpm": (_("Coefficiente del punto di misura"), ""),
    "Pg": (_("Prezzo del gas per l’utente tipo"), "€/GJ"),
}
# What a formula can read besides its own rows, which take precedence.
OUTSIDE_NAMES = frozenset({*CELL_NAMES, *DEFINITIONS, *SERIES} - {RESULT})
_QUOTED = {fuel.series: fuel for fuel in (PELLET, OIL)}

GasPriceOf = Callable[[Network, TypicalUser], GasPrice | DeclaredGasPrice]


class Read(NamedTuple):
    """A name's value in a cell. A `str` origin is the symbol of a constant."""

    value: Decimal
    origin: str | Schedule | DeclaredPrice | Category | Mix | GasPrice | DeclaredGasPrice


class Plan(NamedTuple):
    rows: list[tuple[FormulaRow, Compiled]]  # those that lead to CE, each after the ones that it reads
    outside: list[str]


def names_read(row: FormulaRow) -> list[str]:
    return list(dict.fromkeys(name.text for name, _earlier in names_in(parse(row.formula, RULES))))


def in_order(rows: Iterable[FormulaRow]) -> list[str]:
    """Every name, after those that it reads. Raises `CycleError`."""
    return list(TopologicalSorter({row.name: names_read(row) for row in rows}).static_order())


@lru_cache(maxsize=64)
def plan_of(rows: tuple[FormulaRow, ...]) -> Plan:
    by_name = {row.name: row for row in rows}
    order: dict[str, FormulaRow | None] = {}

    def visit(name: str) -> None:
        if name not in order:
            for read in names_read(by_name[name]) if name in by_name else ():
                visit(read)
            order[name] = by_name.get(name)

    visit(RESULT)
    own = [(row, compiled(parse(row.formula, RULES))) for row in order.values() if row]
    return Plan(own, [name for name, row in order.items() if row is None])


def evaluate(plan: Plan, outside: Values) -> tuple[dict[str, Decimal], str]:
    """The rows that have a value, and the one whose arithmetic left CE without, if any did.

    A row with no value stops only those that need it: one in the branch that `se` does not take is harmless.
    """
    values, culprits = dict(outside), dict[str, str]()
    for row, formula in plan.rows:
        try:
            value = formula(values)
            if abs(value) >= MAX_MAGNITUDE:
                raise OverflowError
            values[row.name] = value
        except KeyError as error:
            culprits[row.name] = culprits.get(error.args[0], "")
        except ArithmeticError:
            culprits[row.name] = row.name
    return values, culprits.get(RESULT, "")


@dataclass(slots=True, eq=False)
class Worked:
    formula: OwnFormula
    rules: Rules
    user: TypicalUser
    reads: dict[str, Read]
    values: dict[str, Decimal]  # of the rows and of what they read

    @property
    def plan(self) -> Plan:
        return plan_of(self.formula.rows)

    @property
    def eur_mwh(self) -> Decimal:
        return round_half_up(self.values[RESULT], CE_PLACES)

    def steps(self) -> list[Step]:
        read = (step for name, found in self.reads.items() for step in self._read_steps(name, found))
        rows = (self._row_step(row) for row, _formula in self.plan.rows if row.name in self.values)
        return [*dict.fromkeys(read), *rows]

    def _row_step(self, row: FormulaRow) -> Step:
        step = Step(
            row.name,
            _("Voce della formula delle regole"),
            self.values[row.name],
            row.unit,
            row.article or ("5.1" if self.formula.area == GAS_AREA else "6.1"),
            formula=row.formula,
            source=row.source or self.rules.basis,
            fact=("tariffs.ruleformula", self.formula.id),
        )
        if row.name == RESULT:
            return step._replace(label=_("Costo evitato"), value=self.eur_mwh, unit=RESULT_UNIT)
        return step if names_read(row) else step._replace(origin="rule")

    def _read_steps(self, name: str, read: Read) -> list[Step]:
        value, origin = read
        if isinstance(origin, str):
            return [self.rules.steps(origin)[0]._replace(symbol=name)]
        if isinstance(origin, Mix):
            return origin.gamma_steps() if name == "gamma" else [origin.emissions_step(value)]
        if isinstance(origin, GasPrice | DeclaredGasPrice):
            return origin.steps(self.rules)
        if isinstance(origin, Category):
            return [gas_vat_step(origin, value)]
        if name in _QUOTED or isinstance(origin, DeclaredPrice):
            return [quotation_step(_QUOTED[name], origin, value)]
        return [origin.step(value, SERIES[name].units[0], "5.5" if SERIES[name].part == "vat" else "5.2")]


def work_out(formula: OwnFormula, month: MonthInputs, network: Network, category: str, gas_price: GasPriceOf) -> Worked:
    plan, gaps = plan_of(formula.rows), list[Gap]()
    found = {name: attempt(gaps, _read, name, month, network, category, gas_price) for name in plan.outside}
    reads = {name: read for name, read in found.items() if read}
    values, culprit = evaluate(plan, {name: read.value for name, read in reads.items()})
    if RESULT not in values:
        raise Incomplete(*([Gap("formula", culprit, formula.area, month.month)] if culprit else gaps))
    return Worked(formula, month.rules, month.typical_user(category), reads, values)


def _read(name: str, month: MonthInputs, network: Network, category: str, gas_price: GasPriceOf) -> Read:
    """A price that the network declares, and a category's own VAT on gas, count as in the built-in formula."""
    if name == "gamma":
        mix = month.mix(network.code)
        return Read(mix.gamma, mix)
    if name == "Pg":
        price = gas_price(network, month.typical_user(category))
        return Read(price.value, price)
    if name == "cpm" or name in DEFINITIONS:
        symbol = month.cpm_symbol(category) if name == "cpm" else name
        month.constants([symbol])
        return Read(month.rules[symbol], symbol)
    found: tuple[Mix | Schedule | DeclaredPrice | Category, Decimal]
    if name == "e_TLR":
        found = month.emissions(network.code)
    elif name in _QUOTED:
        found = month.quotation(_QUOTED[name], network)
    elif name == GAS.vat_series:
        found = month.fuel_vat(GAS, category)
    else:
        found = month.published(name, network.territory, category)
    return Read(found[1], found[0])
