"""Turns a formula into a Python function, once, so that it can be worked out for many cells or supply points."""

import operator
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from tariffs.method.arithmetic import ONE, ZERO, round_half_up
from tariffs.method.formula import Chain, Name, Node

MAX_PLACES, MAX_MAGNITUDE = 20, Decimal("1e15")

Values = Mapping[str, Decimal]
Compiled = Callable[[Values], Decimal]
# A function that a caller adds to the language. It is given the values in hand, then its own arguments.
Supplied = Callable[..., Decimal]
Operation = Callable[[Decimal, Decimal], Decimal]


def _divide(dividend: Decimal, divisor: Decimal) -> Decimal:
    if not divisor:
        raise ZeroDivisionError  # `Decimal` calls 0/0 an invalid operation
    return dividend / divisor


def _one_if(test: Callable[[Decimal, Decimal], bool]) -> Operation:
    return lambda left, right: ONE if test(left, right) else ZERO


OPERATIONS: dict[str, Operation] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "=": _one_if(operator.eq),
    "<>": _one_if(operator.ne),
    "<": _one_if(operator.lt),
    "<=": _one_if(operator.le),
    ">": _one_if(operator.gt),
    ">=": _one_if(operator.ge),
}


def call(function: str, values: Sequence[Decimal]) -> Decimal:
    """`min`, `max` and `arrotonda`."""
    if function == "arrotonda":
        value, places = values
        if abs(places) > MAX_PLACES or places != int(places):
            raise OverflowError
        return round_half_up(value, int(places))
    return max(values) if function == "max" else min(values)


def compiled(node: Node, supplied: Mapping[str, Supplied] | None = None) -> Compiled:
    """For a formula without `prec`. Call the result inside `localcontext(EXACT)`.

    It raises what the mapping raises for a name that it lacks, `ZeroDivisionError`, and another `ArithmeticError` for
    a value out of range. `se` reads only the branch that it takes.
    """
    if isinstance(node, Decimal):
        return lambda _values: node
    if isinstance(node, Name):
        return operator.itemgetter(node.text)
    if isinstance(node, Chain):
        return _chain(compiled(node.first, supplied), [(OPERATIONS[s], compiled(n, supplied)) for s, n in node.rest])
    arguments, function = [compiled(argument, supplied) for argument in node.arguments], node.function
    if function == "se":
        test, then, otherwise = arguments
        return lambda values: then(values) if test(values) else otherwise(values)
    if function in ("min", "max", "arrotonda"):
        return lambda values: call(function, [argument(values) for argument in arguments])
    own = (supplied or {})[function]
    return lambda values: own(values, *[argument(values) for argument in arguments])


def _chain(first: Compiled, rest: list[tuple[Operation, Compiled]]) -> Compiled:
    if len(rest) == 1:
        ((only, second),) = rest
        return lambda values: only(first(values), second(values))

    def total(values: Values) -> Decimal:
        result = first(values)
        for operation, operand in rest:
            result = operation(result, operand(values))
        return result

    return total
