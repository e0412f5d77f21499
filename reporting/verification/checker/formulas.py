"""The language of formulas."""

import ast
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from reporting.verification.checker.basics import period, rounded

SIGNS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
TESTS = {ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt, ast.LtE: operator.le}
TESTS |= {ast.Gt: operator.gt, ast.GtE: operator.ge}


@cache
def parse(formula: str) -> ast.expr:
    """Python's parser only builds the tree, with names and numbers quoted. Nothing is executed."""
    text = " ".join(formula.translate(str.maketrans("×·−–÷,;", "**--/.,")).split())
    text = re.sub(r"([\d.]+) ?%", r"(\1/100)", text.removeprefix("=").strip())
    text = (
        re.sub(r"(?<![<>])=", "==", text).replace("<>", "!=").replace("≠", "!=").replace("≤", "<=").replace("≥", ">=")
    )
    text = re.sub(r"([\w.]+) ?(\()?", lambda word: f"{word[1].lower()}(" if word[2] else repr(word[1]), text)
    return ast.parse(text, mode="eval").body


def evaluate(
    node: Any, month: str, length: int, read: Callable[[str, str], Fraction], **supplied: Callable[..., Fraction]
) -> Fraction:
    """`read` gives a name's value in a month; `supplied` are further functions, by name."""

    def value_of(part: Any, when: str = month) -> Fraction:
        return evaluate(part, when, length, read, **supplied)

    if isinstance(node, ast.Constant):
        text = str(node.value)
        return Fraction(text) if text[0] in ".0123456789" else read(text, month)
    if isinstance(node, ast.UnaryOp):
        return value_of(node.operand) * (-1 if isinstance(node.op, ast.USub) else 1)
    if isinstance(node, ast.Compare):
        return Fraction(TESTS[type(node.ops[0])](value_of(node.left), value_of(node.comparators[0])))
    if isinstance(node, ast.BinOp):
        value = SIGNS[type(node.op)](value_of(node.left), value_of(node.right))
        if abs(value) > 10**200:
            raise OverflowError
        return value if value.denominator < 10**200 else rounded(value, 100)  # a long chain would grow for ever
    if node.func.id == "prec":
        return value_of(node.args[0], period(month, length, back=1))
    if node.func.id == "se":
        return value_of(node.args[1 if value_of(node.args[0]) else 2])
    functions: dict[str, Callable[..., Fraction]] = {"min": min, "max": max, "arrotonda": to_places, **supplied}
    return functions[node.func.id](*map(value_of, node.args))


def to_places(value: Fraction, places: Fraction) -> Fraction:
    if abs(places) > 20 or places % 1:
        raise OverflowError
    return rounded(value, int(places))
