"""A charge's quantity for one supply point and month."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import accumulate

from registers.messages import gettext_noop as _
from registers.months import FIRST_YEAR, months_of
from registers.points.figures import Reading
from tariffs.method.arithmetic import ONE, ZERO
from tariffs.method.evaluation import MAX_MAGNITUDE, Values, compiled
from tariffs.method.formula import Call, Chain, Language, Node, names_in, parse
from tariffs.method.inputs import Term
from tariffs.method.units import days_in, is_daily

QUANTITIES = Language(supplied=(("scaglione", 2),))
NO_LIMIT = Decimal(999_999_999)  # kWh: the end of a last tier
# What a formula can read, with its label and unit.
VARIABLES = {
    "calore": (_("Calore del mese"), "kWh"),
    "calore_prima": (_("Calore dei mesi precedenti dell’anno"), "kWh"),
    "potenza": (_("Potenza"), "kW"),
    "volume": (_("Volume del mese"), "m³"),
    "portata": (_("Portata"), "m³/h"),
    "giorni": (_("Giorni del mese"), ""),
    "mese": (_("Numero del mese"), ""),
}
# The optional ones, by their column in the table `consumi`.
COLUMNS = {"potenza": "potenza_kw", "volume": "volume_m3", "portata": "portata_m3h"}


def tier(values: Values, lower: Decimal, upper: Decimal) -> Decimal:
    """The month's heat between two thresholds of the running total. A correction takes back from the top."""
    if upper < lower:
        raise OverflowError
    before = values["calore_prima"]
    return min(max(before + values["calore"], lower), upper) - min(max(before, lower), upper)


class Quantity:
    def __init__(self, formula: str) -> None:
        tree = parse(formula, QUANTITIES)
        self.reads = {name.text for name, _earlier in names_in(tree)}
        if any(tiers_in(tree)):
            self.reads |= {"calore", "calore_prima"}
        self._work = compiled(tree, {"scaglione": tier})

    @property
    def follows_heat(self) -> bool:
        return bool(self.reads & {"calore", "calore_prima", "volume"})

    @cached_property
    def is_minimum(self) -> bool:
        """Whether it counts something for a point that takes no heat at all."""
        idle = Reading(ZERO, ONE, ZERO, ONE)
        try:
            return any(self.of(values_of(idle, month)) for month in months_of(FIRST_YEAR))
        except ArithmeticError:
            return False

    def of(self, values: Values) -> Decimal:
        """Inside `localcontext(EXACT)`. Raises `KeyError` for a measure that the point lacks, or `ArithmeticError`."""
        result = self._work(values)
        if abs(result) >= MAX_MAGNITUDE:
            raise OverflowError
        return result


@lru_cache(maxsize=512)
def quantity_of(formula: str) -> Quantity:
    return Quantity(formula)


def tiers_in(node: Node) -> Iterator[Call]:
    """Each `scaglione` of a formula."""
    if isinstance(node, Call):
        if node.function == "scaglione":
            yield node
        for argument in node.arguments:
            yield from tiers_in(argument)
    elif isinstance(node, Chain):
        for operand in (node.first, *(operand for _sign, operand in node.rest)):
            yield from tiers_in(operand)


def plain_tier(formula: str) -> tuple[Decimal, Decimal] | None:
    """The thresholds in kWh of a quantity that is one `scaglione` between two numbers, in kWh or in MWh."""
    tree = parse(formula or "0", QUANTITIES)
    if isinstance(tree, Chain) and tree.rest == (("/", Decimal(1000)),):
        tree = tree.first
    if isinstance(tree, Call) and tree.function == "scaglione":
        lower, upper = tree.arguments
        if isinstance(lower, Decimal) and isinstance(upper, Decimal):
            return lower, upper
    return None


def days_in_doubt(term: Term) -> bool:
    """A charge by the day whose quantity may or may not hold the days."""
    return (
        is_daily(term.unit) and not term.days and not (term.quantity and "giorni" in quantity_of(term.quantity).reads)
    )


def year_start(term: Term) -> int:
    """The month from which the running total counts: January, or the first of a thermal year."""
    return term.year_start or 1


@lru_cache(maxsize=256)
def _calendar(month: date) -> dict[str, Decimal]:
    return {"giorni": Decimal(days_in(month)), "mese": Decimal(month.month)}


def values_of(reading: Reading, month: date, before_kwh: Decimal = ZERO) -> dict[str, Decimal]:
    """Without the measures that the point lacks: an empty cell is never zero."""
    values = {"calore": reading.heat_kwh, "calore_prima": before_kwh, **_calendar(month)}
    if reading.power_kw is not None:
        values["potenza"] = reading.power_kw
    if reading.volume_m3 is not None:
        values["volume"] = reading.volume_m3
    if reading.flow_m3h is not None:
        values["portata"] = reading.flow_m3h
    return values


class RunningTotal:
    """A point's heat so far, whatever contract it had. Use it inside `localcontext(EXACT)`."""

    def __init__(self, readings: Sequence[Reading | None], year_before: Sequence[Reading | None] = ()) -> None:
        months = (*(year_before or [None] * 12), *readings)
        self._sums = list(accumulate((reading.heat_kwh if reading else ZERO for reading in months), initial=ZERO))

    def before(self, month: int, start: int) -> Decimal:
        return self._sums[11 + month] - self._sums[start - 1 + (12 if month >= start else 0)]
