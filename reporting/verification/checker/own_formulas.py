"""A rule set's own formula for a kind of area."""

import ast
from collections.abc import Callable
from fractions import Fraction
from graphlib import TopologicalSorter

from reporting.verification.checker.basics import Row, or_none
from reporting.verification.checker.formulas import evaluate, parse


def own_avoided_cost(rows: list[Row], outside: Callable[[str], Fraction]) -> Fraction:
    """The row `CE`, unrounded. A row with no value stops only those that come to read it."""
    trees = {row["name"]: parse(row["formula"]) for row in rows}
    needs = {
        name: {str(node.value) for node in ast.walk(tree) if isinstance(node, ast.Constant)} & trees.keys()
        for name, tree in trees.items()
    }
    values: dict[str, Fraction] = {}
    for name in TopologicalSorter(needs).static_order():
        value = or_none(evaluate, trees[name], "", 1, lambda read, _: values[read] if read in trees else outside(read))
        if value is not None and abs(value) < 10**15:
            values[name] = value
    return values["CE"]
