"""The language of contracts and rule sets: text to a tree, with every error at its position.

formula = ["="] test
test    = sum [("=" | "<>" | "<" | "<=" | ">" | ">=") sum]        1 if it holds, else 0
sum     = product (("+" | "-") product)*
product = factor (("*" | "/") factor)*
factor  = ("+" | "-") factor | number ["%"] | name | function "(" test (";" test)* ")" | "(" test ")"
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from registers.messages import Message
from registers.messages import gettext_noop as _

MAX_CHARACTERS, MAX_LEVELS = 2000, 50
ARGUMENTS = {"min": (2, None), "max": (2, None), "arrotonda": (2, 2), "se": (3, 3), "prec": (1, 1)}
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
NAME = re.compile(r"[^\W\d]\w*")

_TOKEN = re.compile(rf"(?P<number>[0-9][0-9.,]*|[.,][0-9]+)|(?P<name>{NAME.pattern})|(?P<sign><>|<=|>=|\S)")
_NUMBER = re.compile(r"[0-9]*[.,]?[0-9]+")
_AS_PRINTED = {"×": "*", "·": "*", "−": "-", "–": "-", "÷": "/", "≤": "<=", "≥": ">=", "≠": "<>"}


class Language(NamedTuple):
    """What one use of formulas has besides the common functions."""

    has_earlier: bool = False  # `prec`
    supplied: tuple[tuple[str, int], ...] = ()  # the caller's own functions, each with its number of arguments

    def functions(self) -> dict[str, tuple[int, int | None]]:
        """The least and the most arguments of each."""
        common = {name: counts for name, counts in ARGUMENTS.items() if name != "prec" or self.has_earlier}
        return {**common, **{name: (count, count) for name, count in self.supplied}}


PRICES, RULES = Language(has_earlier=True), Language()


class FormulaError(ValueError):
    def __init__(self, position: int, template: str, **values: object) -> None:
        self.position = position  # from 1
        self.message = Message(template, values)
        super().__init__(f"{position}: {self.message}")


@dataclass(frozen=True)
class Name:
    text: str
    position: int


@dataclass(frozen=True)
class Chain:
    """Operands of one precedence, left to right. Flat, so that a long sum does not count as deep."""

    first: "Node"
    rest: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


Node = Decimal | Name | Chain | Call


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


@lru_cache(maxsize=2048)
def parse(text: str, language: Language = PRICES) -> Node:
    if len(text) > MAX_CHARACTERS:
        raise FormulaError(MAX_CHARACTERS + 1, _("La formula supera i %(limit)s caratteri."), limit=MAX_CHARACTERS)
    return _Parser(text, language).whole()


def numbers_in(text: str) -> list[tuple[int, str]]:
    """Each number as it is written, with its position."""
    return [(match.start() + 1, match[0]) for match in _TOKEN.finditer(text) if match.lastgroup == "number"]


def names_in(node: Node, earlier: bool = False) -> Iterator[tuple[Name, bool]]:
    """Each name, and whether it is read through `prec`."""
    if isinstance(node, Name):
        yield node, earlier
    elif isinstance(node, Chain):
        for operand in (node.first, *(operand for _sign, operand in node.rest)):
            yield from names_in(operand, earlier)
    elif isinstance(node, Call):
        for argument in node.arguments:
            yield from names_in(argument, earlier or node.function == "prec")


class _Parser:
    def __init__(self, text: str, language: Language) -> None:
        self.functions = language.functions()
        self.tokens = [
            _Token(str(match.lastgroup), _AS_PRINTED.get(match[0], match[0]), match.start() + 1)
            for match in _TOKEN.finditer(text)
        ]
        self.tokens.append(_Token("end", "", len(text) + 1))
        self.tokens.reverse()
        self.level = 0

    def whole(self) -> Node:
        if self.tokens[-1].text == "=":
            self.tokens.pop()
        node = self._test()
        if self.tokens[-1].kind != "end":
            raise self._unexpected(self.tokens[-1])
        return node

    def _test(self) -> Node:
        node = self._sum()
        if self.tokens[-1].text in COMPARISONS:
            node = Chain(node, ((self.tokens.pop().text, self._sum()),))
        if self.tokens[-1].text in COMPARISONS:
            message = _("Un confronto alla volta: per un intervallo scrivi (a < x) * (x < b).")
            raise FormulaError(self.tokens[-1].position, message)
        return node

    def _sum(self) -> Node:
        return self._chain(("+", "-"), self._product)

    def _product(self) -> Node:
        return self._chain(("*", "/"), self._factor)

    def _chain(self, signs: tuple[str, ...], operand: Callable[[], Node]) -> Node:
        first, rest = operand(), []
        while self.tokens[-1].text in signs:
            rest.append((self.tokens.pop().text, operand()))
        return Chain(first, tuple(rest)) if rest else first

    def _factor(self) -> Node:
        token = self.tokens.pop()
        if token.kind == "number":
            if not _NUMBER.fullmatch(token.text):
                message = _("«%(text)s» non è un numero: niente separatore delle migliaia, e «;» tra gli argomenti.")
                raise FormulaError(token.position, message, text=token.text)
            digits = token.text.replace(",", ".")
            if self.tokens[-1].text != "%":
                return Decimal(digits)
            self.tokens.pop()
            return Decimal(f"{digits}e-2")
        if token.kind == "name" and self.tokens[-1].text != "(":
            return Name(token.text, token.position)
        self.level += 1
        if self.level > MAX_LEVELS:
            raise FormulaError(token.position, _("La formula supera i %(limit)s livelli."), limit=MAX_LEVELS)
        node = self._nested(token)
        self.level -= 1
        return node

    def _nested(self, token: _Token) -> Node:
        if token.kind == "name":
            return self._call(token)
        if token.text in ("+", "-"):
            return Chain(Decimal(0), ((token.text, self._factor()),))
        if token.text != "(":
            raise self._unexpected(token)
        node = self._test()
        self._close(token)
        return node

    def _call(self, name: _Token) -> Call:
        function = name.text.lower()
        if function not in self.functions:
            message = _("La funzione «%(name)s» non esiste qui: ci sono %(functions)s.")
            raise FormulaError(name.position, message, name=name.text, functions=", ".join(self.functions))
        bracket, arguments = self.tokens.pop(), [self._test()]
        while self.tokens[-1].text == ";":
            self.tokens.pop()
            arguments.append(self._test())
        self._close(bracket)
        least, most = self.functions[function]
        if not least <= len(arguments) <= (most or len(arguments)):
            message = _("Argomenti di «%(name)s», separati da «;»: attesi %(expected)s, trovati %(found)s.")
            raise FormulaError(name.position, message, name=function, expected=least, found=len(arguments))
        return Call(function, tuple(arguments))

    def _close(self, bracket: _Token) -> None:
        token = self.tokens.pop()
        if token.kind == "end":
            raise FormulaError(bracket.position, _("Questa parentesi non viene chiusa."))
        if token.text != ")":
            raise self._unexpected(token)

    @staticmethod
    def _unexpected(token: _Token) -> FormulaError:
        if token.kind == "end":
            return FormulaError(token.position, _("La formula finisce dove serve un numero o un nome."))
        if token.text.startswith(","):
            return FormulaError(token.position, _("Gli argomenti si separano con «;», non con la virgola."))
        return FormulaError(token.position, _("«%(text)s» non è atteso in questo punto."), text=token.text)
