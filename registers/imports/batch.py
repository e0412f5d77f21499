"""What the files of one import propose, and what is wrong with them."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Protocol, cast

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.imports.layouts import Layout
from registers.imports.sheets import Place, Sheet
from registers.imports.tables import Row
from registers.imports.vocabulary import Vocabulary, Word
from registers.ledger.blocks import Block
from registers.ledger.models import Fact, Operator
from registers.ledger.pieces import Proposal
from registers.recording import note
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
    facts: Proposal = field(default_factory=Proposal)
    jobs: list[Job] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)  # worth saying, and no reason to refuse
    named_operators: set[str] = field(default_factory=set)  # by the files
    # Of a long table, whose rows are on disk, only the first ones and one of each operator.
    by_sheet: dict[Sheet, list[Fact]] = field(default_factory=lambda: defaultdict(list))
    # Files that gave half of an operator's row whose `upload` is another file.
    companions: set[tuple[str | None, Upload]] = field(default_factory=set)
    # Every visible sheet, and the table that it holds or comes nearest to.
    layouts: dict[Sheet, Layout | None] = field(default_factory=dict)
    claimed: set[Sheet] = field(default_factory=set)  # by a reader of their own
    words: dict[tuple[str, str], Word] = field(default_factory=dict)  # asked about, or read by an earlier answer
    blind: bool = False  # the user may not see any operator's register
    _vocabularies: dict[str, Vocabulary] = field(default_factory=dict)
    _sampled: set[tuple[Sheet, str | None]] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.facts = self.facts if isinstance(self.facts, Proposal) else Proposal(self.facts)

    def add(self, fact: Fact, place: Place, sheet: Sheet) -> None:
        fact.place, fact.upload = place, sheet.upload
        sheet.upload.private |= bool(fact.PRIVATE)
        if self.facts.append(fact) or (sheet, fact.operator_id) not in self._sampled:
            self._sampled.add((sheet, fact.operator_id))
            self.by_sheet[sheet].append(fact)

    def add_block(self, block: Block, sheet: Sheet) -> None:
        """One operator's rows, which know their places."""
        for at, fact in enumerate(block):
            self.add(fact, cast(Place, fact.place), sheet)
            if self.facts.is_long:
                self.facts.shelve_block(block[at + 1 :])
                return

    def fail(self, *problems: Problem) -> None:
        """For what may be wrong with every row of a long table: the list does not grow without end."""
        note(self.problems, problems)

    def scratch(self) -> "Batch":
        """For a trial reading, whose findings are thrown away."""
        return Batch(self.chosen_operator, self.facts, named_operators=set(self.named_operators), blind=self.blind)

    def vocabulary(self, operator: str | None) -> Vocabulary | None:
        """Not that of another operator than the chosen one: a preview tells nothing of another's register."""
        if not operator or self.blind or self.chosen_operator not in (None, operator):
            return None
        if operator not in self._vocabularies:
            self._vocabularies[operator] = Vocabulary(operator, self.facts, self.words)
        return self._vocabularies[operator]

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


def facts_of(model: type[Fact]) -> Callable[[Iterable[Row], Batch], None]:
    """Builds one fact from each row."""

    def build(rows: Iterable[Row], batch: Batch) -> None:
        for row in rows:
            batch.add(model.proposed(row.operator, row.values), row.place, row.sheet)

    return build


def too_many_problems(place: str) -> Problem:
    return Problem(_("Gli errori sono troppi per elencarli tutti: correggi questi e riprova."), place)
