"""What the files of one import propose, and what is wrong with them."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Protocol

from django.utils.translation import gettext as _

from registers.documents.store import Upload
from registers.imports.sheets import Place, Sheet
from registers.ledger.models import Fact, Operator
from registers.refusals import Problem, Refused


class Job(Protocol):
    """A part of an import that is more than a list of facts, such as an archive of invoices."""

    def preview(self) -> list[str]:
        """Says what it would do, and stores nothing."""

    def run(self, *, author: str, reason: str) -> object:
        """Inside the import's transaction, after the tables: takes the work on, or raises `Refused`."""

    def follow(self, *, wait: bool) -> list[str]:
        """Once that has committed: does the work and says how it went or, without `wait`, leaves it to a task."""


@dataclass
class Batch:
    chosen_operator: str | None = None
    facts: list[Fact] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)  # worth saying, and no reason to refuse
    named_operators: set[str] = field(default_factory=set)  # by the files
    by_sheet: dict[Sheet, list[Fact]] = field(default_factory=lambda: defaultdict(list))
    # Files that gave half of an operator's row whose `upload` is another file.
    companions: set[tuple[str | None, Upload]] = field(default_factory=set)
    # Codes that came as numbers, and so may have lost leading zeros: by operator, column name and code.
    numeric_codes: dict[tuple[Any, str, str], str] = field(default_factory=dict)

    def add(self, fact: Fact, place: Place, sheet: Sheet) -> None:
        fact.place, fact.upload = place, sheet.upload
        sheet.upload.private |= bool(fact.PRIVATE)
        self.facts.append(fact)
        self.by_sheet[sheet].append(fact)

    def operator(self) -> str:
        """Whose the rows are that do not say: the one chosen, else the only one in the files, else in the register."""
        if self.chosen_operator:
            return self.chosen_operator
        known = sorted(self.named_operators) or list(Operator.objects.values_list("vat", flat=True)[:2])
        if len(known) == 1:
            return known[0]
        if known:
            raise Refused(_("Gli esercenti sono più di uno: indica con --operator a quale appartengono i dati."))
        raise Refused(_("Nel registro non c’è ancora un esercente: importa anche la tabella «esercenti»."))


def too_many_problems(place: str) -> Problem:
    return Problem(_("Gli errori sono troppi per elencarli tutti: correggi questi e riprova."), place)
