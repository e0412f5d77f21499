"""What has been deducted for each year's excess, and what is still open."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from registers.ledger.position import Position
from reporting.excess.models import Deduction
from reporting.excess.years import YearBalance
from tariffs.method.arithmetic import ZERO
from tariffs.results.kept import KeptWhenSettled, Present, by_year

_BALANCES: KeptWhenSettled[dict[int, YearBalance]] = KeptWhenSettled(32)


def deductions_from(position: Position, year: int) -> Decimal:
    """What is taken off that year's cap. VR and VS themselves stay as computed."""
    return sum(position.current(Deduction).filter(year=year).values_list("amount_eur", flat=True), ZERO)


def deductions_by_operator(year: int) -> dict[str, Decimal]:
    """The same for every operator, today."""
    latest = {(str(row.operator_id), row.key): row for row in Deduction.objects.filter(year=year).order_by("id")}
    found: dict[str, Decimal] = defaultdict(Decimal)
    for (operator, _key), row in latest.items():
        found[operator] += ZERO if row.withdrawn else row.amount_eur
    return found


def year_balances(operator: str) -> list[YearBalance]:
    """For every year that has figures or a deduction."""
    return Deduction.balances(operator)


def kept_balances(present: Present) -> list[YearBalance]:
    """The same, for pages."""
    found = by_year(
        _BALANCES, present, lambda years: {row.year: row for row in Deduction.balances(present.operator, years)}
    )
    return [found[year] for year in sorted(found)]


def is_counted(balance: YearBalance, today: date) -> bool:
    """A year still running has no excess yet, unless the operator has sealed it or deducted for it."""
    return balance.figures.sealed or balance.year < today.year or bool(balance.deducted_later_eur)


def open_balance(balances: list[YearBalance], today: date) -> Decimal:
    return sum((balance.open_eur for balance in balances if is_counted(balance, today)), ZERO)
