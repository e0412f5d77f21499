"""What a check gives, and amounts as its sentences show them."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from reporting.verification.checker.basics import Fault, Row, rounded


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)  # something is not as it was recorded, or does not add up
    reserves: list[Fault] = field(default_factory=list)  # all adds up, but the figures cannot be taken unread
    confirmed: list[Fault] = field(default_factory=list)
    report: Row = field(default_factory=dict)  # a bundle's


class Quantity(Decimal):
    def __str__(self) -> str:
        return format(Decimal(self), ",f").translate(str.maketrans(",.", ".,"))


class Euros(Quantity):
    def __str__(self) -> str:
        return f"{super().__str__()} €"


def euros(amount: Fraction | str | None) -> Euros | str:
    return "–" if amount is None else Euros(Decimal(int(rounded(Fraction(amount), 2) * 100)).scaleb(-2))
