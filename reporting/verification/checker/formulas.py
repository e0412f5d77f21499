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


@cache
def parse(formula: str) -> ast.expr:
    """Python's parser only builds the tree, with names and numbers quoted. Nothing is executed."""
    text = " ".join(formula.translate(str.maketrans("×·−–÷,;", "**--/.,")).split())
    text = re.sub(r"([\w.]+) ?(\()?", lambda word: f"{word[1].lower()}(" if word[2] else repr(word[1]), text)
    return ast.parse(text, mode="eval").body


def evaluate(node: Any, month: str, length: int, read: Callable[[str, str], Fraction]) -> Fraction:
    if isinstance(node, ast.Constant):
        text = str(node.value)
        return Fraction(text) if text[0] in ".0123456789" else read(text, month)
    if isinstance(node, ast.UnaryOp):
        return evaluate(node.operand, month, length, read) * (-1 if isinstance(node.op, ast.USub) else 1)
    if isinstance(node, ast.BinOp):
        value = SIGNS[type(node.op)](*(evaluate(side, month, length, read) for side in (node.left, node.right)))
        if abs(value) > 10**200:
            raise OverflowError
        return value if value.denominator < 10**200 else rounded(value, 100)  # a long chain would grow for ever
    month = period(month, length, back=1) if node.func.id == "prec" else month
    values = [evaluate(argument, month, length, read) for argument in node.args]
    if node.func.id == "arrotonda" and (abs(values[1]) > 20 or values[1] % 1):
        raise OverflowError
    return (
        rounded(values[0], int(values[1]))
        if node.func.id == "arrotonda"
        else (max if node.func.id == "max" else min)(values)
    )
