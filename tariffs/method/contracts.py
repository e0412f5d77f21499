"""Prices the terms of a contract type, month by month."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal, DecimalException, localcontext
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from registers.dated import in_force, start_of
from registers.months import FIRST_YEAR, add_months
from tariffs.method.arithmetic import EXACT
from tariffs.method.evaluation import MAX_MAGNITUDE, OPERATIONS, call
from tariffs.method.formula import Chain, Name, Node, names_in, parse
from tariffs.method.inputs import Term
from tariffs.method.trace import Gap, Incomplete

PERIOD_MONTHS = {"mensile": 1, "trimestrale": 3, "annuale": 12}

Key = tuple[str, date]  # a name, and the month in which it is read
# Gives a name that is not a term: an index, a market series, a figure of the register. `None` if there is no such name.
Outside = Callable[[str, date], Decimal | None]


class Contract:
    def __init__(self, terms: Iterable[Term]) -> None:
        self.versions: dict[str, list[Term]] = {}
        for term in terms:
            self.versions.setdefault(term.name, []).append(term)

    def term(self, name: str, month: date) -> Term:
        """The version in force, or before them all the first, which then gives its initial value."""
        return in_force(self.versions[name], month) or min(self.versions[name], key=start_of)

    def outside_names(self) -> set[str]:
        terms = (term for versions in self.versions.values() for term in versions)
        return {name.text for term in terms for name, _ in names_in(parse(term.formula))} - self.versions.keys()

    def cycle(self) -> list[str]:
        """Terms that need each other in the same month, as a closed path; empty if there are none."""
        for start in sorted({start_of(term) for versions in self.versions.values() for term in versions}):
            needs = {
                name: [used.text for used, earlier in names_in(parse(term.formula)) if not earlier]
                for name, versions in self.versions.items()
                if (term := in_force(versions, start))
            }
            try:
                TopologicalSorter(needs).prepare()
            except CycleError as error:
                return list(reversed(error.args[1]))
        return []


def contracts_of(terms: Iterable[Term]) -> dict[str, Contract]:
    grouped: dict[str, list[Term]] = {}
    for term in terms:
        grouped.setdefault(term.contract_type, []).append(term)
    return {name: Contract(rows) for name, rows in grouped.items()}


def period_start(term: Term, month: date) -> date:
    """Quarters and years are the calendar's."""
    return month.replace(month=month.month - (month.month - 1) % PERIOD_MONTHS[term.frequency])


class Evaluation(NamedTuple):
    value: Decimal | None
    reads: tuple[Key, ...] = ()
    gaps: tuple[Gap, ...] = ()


class TooEarly(Exception):
    """Raised by an `Outside` for a month in which no value can exist: the term that reads it must start later."""


class _Pending(Exception):
    def __init__(self, key: Key) -> None:
        self.key = key


class Pricing:
    """One contract type against one set of outside values. Each term is evaluated once a period."""

    def __init__(self, contract: Contract, outside: Outside, label: str = "") -> None:
        self.contract, self.outside, self._label = contract, outside, label
        self._done: dict[Key, Evaluation] = {}

    def key(self, name: str, month: date) -> Key:
        """A term is evaluated in the first month of its period, or in its own first month if that is later."""
        term = self.contract.term(name, month)
        return name, month if month < start_of(term) else max(period_start(term, month), start_of(term))

    def evaluate(self, name: str, month: date) -> Evaluation:
        """With a stack of its own, since a chained price reaches back further than Python's would."""
        wanted = self.key(name, month)
        stack = {} if wanted in self._done else {wanted: None}
        with localcontext(EXACT):
            while stack:
                key = next(reversed(stack))
                try:
                    self._done[key] = self._evaluate(*key)
                except _Pending as pending:
                    if pending.key not in stack:
                        stack[pending.key] = None
                        continue
                    self._done[key] = Evaluation(None, gaps=(Gap("cycle", self._named(key[0])),))
                del stack[key]
        return self._done[wanted]

    def _named(self, name: str) -> str:
        return f"{self._label} / {name}" if self._label else name

    def _evaluate(self, name: str, month: date) -> Evaluation:
        term = self.contract.term(name, month)
        if month < start_of(term) or month.year < FIRST_YEAR:
            lacking = term.initial_value is None or term.valid_from is None
            return (
                Evaluation(None, gaps=(Gap("initial", self._named(name)),))
                if lacking
                else Evaluation(term.initial_value)
            )
        value: Decimal | None = None
        reads: list[Key] = []
        gaps: list[Gap] = []
        try:
            value = self._value(parse(term.formula), term, month, reads, gaps)
            if value is not None and abs(value) >= MAX_MAGNITUDE:
                raise OverflowError
        except ZeroDivisionError:
            gaps.append(Gap("division", self._named(name), month=month))
        except (OverflowError, DecimalException):
            gaps.append(Gap("range", self._named(name), month=month))
        # A chain with no start runs back to the calendar's first year: the indices of those months are not what lacks.
        gaps = [gap for gap in gaps if gap.kind == "initial"] or gaps
        return Evaluation(None if gaps else value, tuple(dict.fromkeys(reads)), tuple(dict.fromkeys(gaps)))

    def _value(self, node: Node, term: Term, month: date, reads: list[Key], gaps: list[Gap]) -> Decimal | None:
        if isinstance(node, Decimal):
            return node
        if isinstance(node, Name):
            return self._read(node.text, term, month, reads, gaps)
        if isinstance(node, Chain):
            total = self._value(node.first, term, month, reads, gaps)
            for sign, operand in node.rest:
                value = self._value(operand, term, month, reads, gaps)
                if sign == "/" and value == 0:
                    raise ZeroDivisionError
                total = None if total is None or value is None else OPERATIONS[sign](total, value)
            return total
        if node.function == "prec":
            earlier = add_months(period_start(term, month), -PERIOD_MONTHS[term.frequency])
            return self._value(node.arguments[0], term, earlier, reads, gaps)
        if node.function == "se":
            test = self._value(node.arguments[0], term, month, reads, gaps)
            return None if test is None else self._value(node.arguments[1 if test else 2], term, month, reads, gaps)
        found = [self._value(argument, term, month, reads, gaps) for argument in node.arguments]
        values = [value for value in found if value is not None]
        return call(node.function, values) if len(values) == len(found) else None

    def _read(self, name: str, term: Term, month: date, reads: list[Key], gaps: list[Gap]) -> Decimal | None:
        if name in self.contract.versions:
            key = self.key(name, month)
            if key not in self._done:
                raise _Pending(key)
            reads.append(key)
            gaps += self._done[key].gaps
            return self._done[key].value
        try:
            value = self.outside(name, month)
        except Incomplete as lack:
            gaps += lack.gaps
            return None
        except TooEarly:
            gaps.append(Gap("initial", self._named(term.name)))
            return None
        if value is None:
            gaps.append(Gap("name", name, self._named(term.name)))
        else:
            reads.append((name, month))
        return value
