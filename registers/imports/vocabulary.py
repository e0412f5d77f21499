"""Finds what a word of the file stands for, and asks once where it cannot."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from django.utils.translation import gettext as _

from registers.imports import values
from registers.imports.cells import Cell, Unreadable, label_key, shown, words
from registers.imports.models import CODED, Alias, alias_key
from registers.imports.tables import Column
from registers.ledger.models import Fact
from registers.ledger.pieces import Proposal
from registers.recording import note
from registers.refusals import Problem

MOST_ASKED = 100

_PARTS = re.compile(r"\s+[-–—·:/]\s+|\s*[():]\s*")


class Unknown(Unreadable):
    """The user can say what it stands for."""

    code = "unknown"


@dataclass
class Word:
    """One that the register does not know, or knows by the user's earlier answer."""

    column: str  # as an `Alias` has it
    header: str
    written: str
    options: dict[str, str]  # each possible meaning, and its label
    meaning: str = ""  # the answer
    suggested: str = ""
    question: str = ""  # about a code that is not in the register


class Codes:
    """An operator's networks, or its categories."""

    def __init__(self, facts: Iterable[Any]) -> None:
        self.names: dict[str, str] = {}
        self._by_case: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for fact in facts:
            self.names[fact.code] = fact.name
            self._by_case[fact.code.casefold()].add(fact.code)
            for name in (fact.code, fact.name, f"{fact.code} {fact.name}", f"{fact.name} {fact.code}"):
                self._by_name[" ".join(words(name))].add(fact.code)

    def meant_by(self, text: str) -> set[str]:
        """By code in any case, by name, or by both. A code beside another's name gives the two."""
        if whole := self._either(text):
            return whole
        parts = [self._either(part) for part in _PARTS.split(text, 1) if part]
        if len(parts) != 2:
            return set()
        return parts[0] & parts[1] or (parts[0] | parts[1] if all(parts) else set())

    def _either(self, text: str) -> set[str]:
        text = text.strip(" )")
        key = " ".join(words(text))
        return self._by_case.get(text.casefold(), set()) | self._by_name.get(key, set()) if key else set()

    def nearest(self, text: str) -> str:
        key = " ".join(words(text))
        known = {name: min(codes) for name, codes in self._by_name.items()}
        contained = {code for code in self.names if code.casefold().lstrip("0") in (w.lstrip("0") for w in key.split())}
        if len(contained) == 1 or len(self.names) == 1:
            return min(contained or self.names)
        return next((known[close] for close in get_close_matches(key, known, 1, 0.55)), "")


class Vocabulary:
    """Of one operator, as its register will be once `facts` are in it."""

    def __init__(self, operator: str, facts: Proposal, words: dict[tuple[str, str], Word]) -> None:
        self.operator, self.facts, self.words = operator, facts, words
        self.aliases = {row.key: row.meaning for row in Alias.objects.current(operator)}
        self._codes: dict[str, Codes] = {}

    def codes(self, name: str) -> Codes:
        if name not in self._codes:
            model = CODED[name]
            arriving = (fact for fact in self.facts.of_kind(model) if fact.operator_id == self.operator)
            self._codes[name] = Codes([*model.objects.current(self.operator).order_by("code", "id"), *arriving])
        return self._codes[name]

    def code(self, column: Column, header: str, cell: Cell) -> str:
        text, codes = values.read_code(cell), self.codes(column.refers)
        answer = self.aliases.get((column.refers, alias_key(text)), "")
        # A spreadsheet turns 0017 into 17, which is another code.
        padded = [code for code in codes.names if code != text == code.lstrip("0")] if isinstance(cell, Decimal) else []
        if not codes.names or (text in codes.names and not padded):
            return text
        meant = set() if padded else codes.meant_by(text)
        if len(meant) == 1 and not answer:
            return meant.pop()
        options = {code: f"{code} · {name}" for code, name in codes.names.items()}
        word = self._note(Word(column.refers, header, text, options, answer if answer in options else ""))
        if word.meaning:
            return word.meaning
        if padded:
            word.suggested = padded[0]
            message = _("La cella contiene il numero %(number)s: se è il codice «%(code)s», scrivilo come testo.")
            raise Unknown(message % {"number": text, "code": padded[0]})
        if not word.question:
            word.suggested = codes.nearest(text) if len(self.words) < MOST_ASKED and not meant else ""
            word.question = _question(word, meant)
        return text  # the rest of its row is read too: see `take_out_strays`

    def choice(self, column: Column, header: str, cell: Cell, options: Iterable[str] = ()) -> Any:
        """Answers go by the heading, since «sì» under «Valida» is not «sì» under «Stornata»."""
        text = str(cell)
        name = label_key(header)[:80] or column.name
        word = Word(name, header, text, {option: option for option in options or column.listed_choices})
        if (answer := self.aliases.get((name, alias_key(text)))) in word.options:
            word.meaning = str(answer)
            return column.choices[self._note(word).meaning]
        try:
            return column.choices[text] if text in column.choices else values.read_choice(cell, column)
        except Unreadable:
            self._note(word)
        message = _("Non è chiaro che cosa significhi «%(text)s». Può essere: %(choices)s.")
        raise Unknown(message % {"text": shown(cell), "choices": ", ".join(word.options)})

    def ask(self, header: str, name: str, written: str, options: Iterable[str]) -> None:
        self._note(Word(label_key(header)[:80] or name, header, written, {option: option for option in options}))

    def _note(self, word: Word) -> Word:
        key = (word.column, alias_key(word.written))
        return self.words.setdefault(key, word) if len(self.words) < MOST_ASKED else self.words.get(key, word)


def take_out_strays(facts: Proposal, words: Iterable[Word]) -> list[Problem]:
    """Removes the facts that name an unknown network or category, and gives the question in place of each."""
    fields = {"rete": "network", "categoria": "category"}
    questions = {(fields[word.column], alias_key(word.written)): word.question for word in words if word.question}
    problems: list[Problem] = []

    def is_known(fact: Fact) -> bool:
        keys = ((name, alias_key(getattr(fact, name, ""))) for name in fields.values())
        own = [fact.problem(questions[key], key[0], Unknown.code) for key in keys if key in questions]
        if own:
            note(problems, own)
        return not own

    if questions:
        facts.keep(is_known)
    return problems


def _question(word: Word, meant: set[str]) -> str:
    named = {"text": shown(word.written), "code": word.options.get(word.suggested), "codes": ", ".join(sorted(meant))}
    if meant:
        return _("«%(text)s» può indicare più di un codice: %(codes)s.") % named
    if word.column == "rete":
        asking = _("La rete «%(text)s» non è nel registro: è la rete %(code)s? Se è nuova, aggiungila tra le reti.")
        adding = _("La rete «%(text)s» non è nel registro: indica a quale corrisponde, o aggiungila tra le reti.")
    else:
        asking = _(
            "La categoria «%(text)s» non è nel registro: è la categoria %(code)s? "
            "Se è nuova, aggiungila tra le categorie."
        )
        adding = _(
            "La categoria «%(text)s» non è nel registro: indica a quale corrisponde, o aggiungila tra le categorie."
        )
    return (asking if word.suggested else adding) % named
