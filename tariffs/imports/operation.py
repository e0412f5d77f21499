"""The import behind the command, the pages and the API: all of the files, or nothing."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

from django.db import transaction
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from registers.access.rights import Access, Right
from registers.documents.models import Attachment
from registers.doubts.doubt import Doubted, Question, summary
from registers.files.places import StoreDown
from registers.files.scratch import digest_in_any_order
from registers.files.store import Upload
from registers.formats import number
from registers.imports.batch import Batch, Job, too_many_problems
from registers.imports.remarks import MAX_PROBLEMS, grouped, rows_of
from registers.imports.sheets import row_of, with_column
from registers.imports.vocabulary import Word, take_out_strays
from registers.ledger.blocks import Block, column, keys
from registers.ledger.changes import Changes, Compared
from registers.ledger.models import Fact
from registers.recording import Agreement, Outcome, record, rehearsal
from registers.refusals import Problem, Refused
from tariffs.imports.gathering import gather
from tariffs.imports.understood import Understood, understood
from tariffs.market.models import MarketConfirmation


@dataclass(frozen=True)
class Order:
    """What to import, and for whom."""

    uploads: Sequence[Upload]
    operator: str | None = None  # may be left out where the files, or else the register, name only one
    access: Access | None = None  # the user's rights; `None` on the command line, which has them all
    decimal_mark: str = ""  # "." or ",", for a file that leaves it in doubt


@dataclass
class Result:
    outcome: Outcome
    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # from the parts that are no table, such as invoices
    jobs: list[Job] = field(default_factory=list)
    questions: Sequence[Question] = field(default_factory=list)  # the open doubts about the rows
    sheets: list[Understood] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)  # of the files, which the user has explained or has to

    def __post_init__(self) -> None:
        if count := self.confirmed:
            sentence = ngettext(
                "L’importazione conferma %(count)s valore fornito con il programma, che risulta così verificato.",
                "L’importazione conferma %(count)s valori forniti con il programma, che risultano così verificati.",
                count,
            )
            self.remarks = [sentence % {"count": number(count)}, *self.remarks]

    @property
    def confirmed(self) -> int:
        """The second-hand values that an official file agrees with."""
        return len(self.outcome.changes) - len(self.changes)

    @property
    def changes(self) -> Changes:
        """What happens to the rows. A confirmation is no new value."""
        return self.outcome.changes.without(MarketConfirmation)

    @property
    def totals(self) -> Counter[str]:
        return sum(self.counts().values(), Counter())

    @property
    def doubts(self) -> list[Problem]:
        return summary(self.questions)

    def follow_jobs(self, *, wait: bool) -> None:
        for job in self.jobs:
            try:
                self.remarks += job.follow(wait=wait)
            except StoreDown as down:
                queued = _("I file sono registrati: il server ne leggerà le fatture appena l’archivio risponde.")
                raise StoreDown(down.cause, f"{down} {queued}") from down

    def sentences(self) -> list[str]:
        line = _("%(table)s: nuovi %(new)s, invariati %(unchanged)s, modificati %(changed)s")
        lines = []
        for model, counts in self.counts().items():
            figures = {status: number(counts[status]) for status in ("new", "unchanged", "changed")}
            lines.append(line % {"table": capfirst(model._meta.verbose_name_plural), **figures})
        return lines + self.remarks

    def counts(self) -> dict[type[Fact], Counter[str]]:
        """New, unchanged and changed rows of each kind."""
        return self.changes.counts()

    @property
    def unanswered(self) -> bool:
        return any(not word.meaning for word in self.words)

    @property
    def needs_choice(self) -> bool:
        """Whether the user can settle some problem in the preview, with no change to the files."""
        return bool(self.problems) and (self.unanswered or any(sheet.needs_choice for sheet in self.sheets))

    @property
    def rejected(self) -> int:
        """Rows, or whole files."""
        return len({row for problem in self.problems for row in rows_of(problem)})

    @property
    def fingerprint(self) -> str:
        """Differs as soon as the same files would replace other revisions."""
        return digest_in_any_order(mark for piece in self.outcome.changes.pieces() for mark in _marks(piece))


def as_notice(notice: Problem) -> Problem:
    """To stand among problems, which it may help to explain."""
    return Problem(_("Avviso: %(notice)s") % {"notice": notice}, code="notice")


def _marks(changes: Compared) -> Iterator[str]:
    facts = changes.facts
    if isinstance(facts, Block):
        rows = zip(facts.column("operator_id"), repeat(facts.model.table()), keys(facts, facts.model.KEY))
    else:
        rows = zip(column(facts, "operator_id"), [fact.table() for fact in facts], column(facts, "key"), strict=True)
    for row, status, before in zip(rows, changes.statuses, changes.befores, strict=True):
        yield repr((*row, status, before and before.pk))


@contextmanager
def rehearse_import(order: Order) -> Iterator[Result]:
    """Stores nothing. Inside the block the register reads as if the acceptable rows were in it."""
    batch = _read(order)
    with rehearsal(batch.facts) as outcome:
        remarks = []
        for job in batch.jobs:
            try:
                remarks += job.preview()
            except Refused as refusal:
                batch.problems += refusal.problems
        if rejected := set(map(row_of, outcome.problems)):
            outcome.changes = outcome.changes.only(lambda change: change.fact.place not in rejected)
        yield Result(
            outcome,
            _listed([*batch.problems, *outcome.problems]),
            batch.notices,
            remarks,
            questions=outcome.questions(),
            sheets=understood(batch),
            words=sorted(batch.words.values(), key=lambda word: (bool(word.meaning), word.column)),
        )


def run_import(order: Order, *, author: str, reason: str = "", wait: bool = True) -> Result:
    """Raises `Refused` with every problem of every file. Without `wait`, invoices are left to a task."""
    result = record_import(order, author=author, reason=reason)
    result.follow_jobs(wait=wait)
    return result


def record_import(
    order: Order, *, author: str, reason: str = "", previewed: str = "", agreed: Agreement | None = None
) -> Result:
    """The part that is one transaction. `previewed` is the fingerprint of what the user saw."""
    batch = _read(order)
    if batch.problems:
        with rehearsal(batch.facts) as outcome:
            raise Refused([*_listed([*batch.problems, *outcome.problems]), *map(as_notice, batch.notices)])
    with transaction.atomic():
        try:
            outcome = record(batch.facts, author=author, reason=reason, action="import", agreed=agreed)
        except Doubted:
            raise
        except Refused as refusal:
            raise Refused(_listed(refusal.problems)) from None
        result = Result(outcome, notices=batch.notices, questions=[] if agreed else outcome.questions())
        if previewed and previewed != result.fingerprint:
            message = _("Il registro è cambiato dopo l’anteprima: controllala di nuovo prima di confermare.")
            raise Refused([Problem(message, code="stale")])
        if result.outcome.entries and batch.companions:
            _keep_companions(batch, author, reason)
        for job in batch.jobs:
            job.run(author=author, reason=reason)
    result.jobs = batch.jobs
    return result


def _read(order: Order) -> Batch:
    batch = gather(order.uploads, order.operator, order.decimal_mark, blind=bool(order.access and not order.operator))
    if order.access is not None:
        _leave_out_forbidden(batch, order.access, order.operator)
    batch.problems += take_out_strays(batch.facts, batch.words.values())
    return batch


def _leave_out_forbidden(batch: Batch, access: Access, operator: str | None) -> None:
    """Before any row is compared, so that a preview tells nothing of another operator's register."""
    allowed: set[str | None] = {None} if access.may(Right.ADMINISTER) else set()
    if operator and access.may(Right.ENTER, operator):
        allowed.add(operator)
    elif batch.jobs:
        batch.jobs = []
        batch.problems.append(Problem(_("Le fatture si importano dalla pagina del loro esercente.")))
    for sheet, facts in batch.by_sheet.items():
        if fact := next((fact for fact in facts if fact.operator_id not in allowed), None):
            if fact.operator_id is None:
                message = _("Questi valori valgono per tutti gli esercenti: li importa un amministratore.")
            else:
                message = _("Qui non si possono importare i dati dell’esercente %(vat)s.") % {"vat": fact.operator_id}
            batch.problems.append(Problem(message, sheet.place, code="forbidden"))
    if not allowed.issuperset(batch.facts.operators()):
        batch.facts.keep(lambda fact: fact.operator_id in allowed)


def _keep_companions(batch: Batch, author: str, reason: str) -> None:
    attachments = [Attachment.of_upload(operator, upload) for operator, upload in batch.companions]
    for _operator, upload in batch.companions:
        upload.store()
    record(attachments, author=author, reason=reason or _("Importazione"), action="import")


def _listed(problems: Iterable[Problem]) -> list[Problem]:
    """In the order of files and rows, each with the user's own name for its column, and not without end."""

    def position(problem: Problem) -> list[Any]:
        return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]{1,9})", problem.place))]

    listed: list[Problem] = []
    counts: Counter[str] = Counter()
    for problem in grouped(map(with_column, dict.fromkeys(problems))):
        file = problem.place.partition(", ")[0]
        counts[file] += 1
        if counts[file] <= MAX_PROBLEMS:
            listed.append(problem)
    return sorted(listed, key=position) + [too_many_problems(file) for file in counts if counts[file] > MAX_PROBLEMS]
