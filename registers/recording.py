"""The one way into the register, for pages, API, admin, commands and imports alike."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from itertools import chain as joined
from itertools import islice
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from registers.documents.models import Attachment
from registers.doubts.checks import confirmation, questions_in_pieces
from registers.doubts.doubt import Doubted, Question
from registers.files.store import Upload
from registers.formats import moment
from registers.ledger import chain
from registers.ledger.blocks import Block, by_table, column, keys, uploads
from registers.ledger.changes import FRESH, STATUSES, Changes, Compared
from registers.ledger.changes import Change as Change
from registers.ledger.models import BOOKKEEPING, Entry, Fact, Operator
from registers.ledger.pieces import Proposal
from registers.ledger.validating import Sieve, is_text
from registers.masterdata.models import OperatorProfile
from registers.refusals import Problem, Refused

MAX_REASON_CHARACTERS = 2000
MOST_PROBLEMS = 50_000  # past these, the rest of a long table is not looked at

Agreement = Callable[[Sequence[Question]], bool]  # whether the user has confirmed all these figures
_ASKING: ContextVar[Agreement | None] = ContextVar("asking", default=None)


@dataclass
class Outcome:
    changes: Changes = field(default_factory=Changes)
    problems: list[Problem] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    uploads: dict[Upload, None] = field(default_factory=dict)  # that gave a new or changed row

    def __post_init__(self) -> None:
        self.changes = self.changes if isinstance(self.changes, Changes) else Changes(self.changes)

    def counts(self) -> Counter[str]:
        return sum(self.changes.counts().values(), Counter())

    def corrections(self) -> Sequence[Change]:
        """The changes that need a reason."""
        return self.changes.only(lambda change: change.fact.NEEDS_REASON and not change.fact.excused, ["changed"])

    def questions(self, *, unchanged: bool = True) -> Sequence[Question]:
        """The open doubts about the rows. It reads the register, so ask within a rehearsal's block."""
        statuses = STATUSES if unchanged else FRESH
        return questions_in_pieces(piece.facts_that_are(statuses) for piece in self.changes.pieces())


def author_name(user: Any) -> str:
    return str(user.email or user.get_username())


def record(
    facts: Iterable[Fact], *, author: str, reason: str = "", action: str = "edit", agreed: Agreement | None = None
) -> Outcome:
    """Stores what is new or changed, as one entry for each chain, or raises `Refused` and stores nothing.

    A page passes `agreed`: a doubtful figure then raises `Doubted`, or is stored with its confirmation.
    Without it, and outside `asking`, the figure is stored and its doubt stays open.
    """
    reason = reason.strip()
    if len(reason) > MAX_REASON_CHARACTERS or not is_text(reason):
        message = _("Il motivo è un testo di non più di %(limit)s caratteri.") % {"limit": MAX_REASON_CHARACTERS}
        raise Refused([Problem(message, field="reason")])
    with transaction.atomic():
        outcome = _write(facts, author, reason, action)
        if not reason:
            note(outcome.problems, map(_needs_reason, outcome.corrections()))
        if outcome.problems:
            raise Refused(outcome.problems)
        _ask(outcome, agreed, author)
        for upload in outcome.uploads:
            upload.store()
    return outcome


def _ask(outcome: Outcome, agreed: Agreement | None, author: str) -> None:
    """A page that asks by itself also hears of the rows that it sent unchanged, so that they can be confirmed."""
    if (agreement := agreed or _ASKING.get()) is None:
        return
    if questions := outcome.questions(unchanged=bool(agreed)):
        if not agreement(questions):
            raise Doubted(questions)
        record((confirmation(fact.operator_id, doubt) for doubt, fact in questions), author=author, action="confirm")


@contextmanager
def asking(agreed: Agreement) -> Iterator[None]:
    """Inside the block every `record` asks, however deep in an operation: no page can forget to."""
    token = _ASKING.set(agreed)
    try:
        yield
    finally:
        _ASKING.reset(token)


@contextmanager
def rehearsal(facts: Iterable[Fact]) -> Iterator[Outcome]:
    """What `record` would do. Inside the block the register reads as if it had; afterwards nothing remains."""
    with transaction.atomic():
        try:
            yield _write(facts, "rehearsal", "", "rehearsal")
        finally:
            transaction.set_rollback(True)


def note(problems: list[Problem], found: Iterable[Problem]) -> None:
    """Adds them up to `MOST_PROBLEMS`, and then says once that there are more."""
    problems += islice(found, max(MOST_PROBLEMS + 1 - len(problems), 0))
    if len(problems) > MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [
            Problem(_("Gli errori sono troppi per elencarli tutti: correggi questi e riprova."))
        ]


def _write(facts: Iterable[Fact], author: str, reason: str, action: str) -> Outcome:
    outcome, proposal = Outcome(), facts if isinstance(facts, Proposal) else Proposal(facts)
    chains = _by_chain_and_table(proposal.held, outcome.problems)
    operators = [*chains, *(own for own in proposal.operators() if proposal.shelves and own not in chains)]
    chain.lock(*operators, long=proposal.is_long)
    for operator in operators:
        if operator and not _open_register(operator, create=OperatorProfile in chains[operator]):
            outcome.problems.append(Problem(_("L’esercente %(vat)s non è nel registro.") % {"vat": operator}))
            continue
        pieces = _to_store(operator, chains[operator], proposal.pieces(operator), outcome)
        if first := next(pieces, None):
            entry = chain.append_pieces(operator, joined([first], pieces), author=author, action=action, reason=reason)
            outcome.entries.append(entry)
    for changes in outcome.changes.pieces() if outcome.entries else ():
        for (operator, model), fresh in by_table(changes.facts_that_are(FRESH)).items():
            note(outcome.problems, model.cross_check(operator, fresh))
    return outcome


def _to_store(
    operator: str | None, tables: dict[type[Fact], list[Fact]], pieces: Iterable[Sequence[Fact]], outcome: Outcome
) -> Iterator[Sequence[Fact]]:
    """The new and changed rows: those of a long table piece by piece, then all the others, with their files."""
    held = _compared(operator, tables, outcome)
    outcome.changes.held += held
    rows = held.facts_that_are(FRESH)
    files = uploads(rows)
    for piece in pieces:
        if isinstance(piece, Block) and _is_sound_and_new(operator, piece):
            changes = Compared.all_new(piece)
        else:
            changes = _compared(operator, _by_chain_and_table(piece, outcome.problems)[operator], outcome)
        if fresh := changes.facts_that_are(FRESH):
            files |= uploads(fresh)
            yield fresh
        outcome.changes.shelve(changes)  # only now that they have their ids
        if len(outcome.problems) > MOST_PROBLEMS:
            break
    outcome.uploads |= dict.fromkeys(filter(None, files))
    if rows := [*rows, *(Attachment.of_upload(operator, upload) for upload in files if upload)]:
        yield rows


def _is_sound_and_new(operator: str | None, block: Block) -> bool:
    """By column. Otherwise each row is looked at, to say what is wrong with it or what it changes."""
    model = block.model
    if any(column(block, "withdrawn")) or not (Sieve(model).passes_all(block) and model.all_clean(block.columns)):
        return False
    own = set(keys(block, model.KEY))
    near = model.objects.of(operator).with_keys_among({name: set(column(block, name)) for name in model.KEY})
    return len(own) == len(block) and own.isdisjoint(near.values_list(*model.KEY).iterator())


def _compared(operator: str | None, tables: dict[type[Fact], list[Fact]], outcome: Outcome) -> Compared:
    changes = [Change(*own) for model, proposed in tables.items() for own in model.compare(operator, proposed)]
    note(outcome.problems, (_stale(change.fact, change.before) for change in changes if _is_stale(change)))
    return Compared.of(changes)


def _by_chain_and_table(
    facts: Iterable[Fact], problems: list[Problem]
) -> dict[str | None, dict[type[Fact], list[Fact]]]:
    """Leaves out, as problems, the rows that are invalid or that contradict an earlier one."""
    chains: dict[str | None, dict[type[Fact], list[Fact]]] = defaultdict(lambda: defaultdict(list))
    firsts: dict[tuple[str | None, type[Fact]], dict[tuple[Any, ...], Fact]] = defaultdict(dict)
    sieve_of = cache(Sieve)
    for fact in facts:
        model, operator = type(fact), fact.operator_id
        if invalid := _invalid(fact, sieve_of(model)):
            problems += invalid
            continue
        twin = firsts[operator, model].setdefault(fact.key, fact)
        if twin is fact:
            chains[operator][model].append(fact)
        elif (twin.values(), twin.withdrawn) != (fact.values(), fact.withdrawn):
            message = _("%(key)s compare già con valori diversi (%(place)s): lascia una sola riga.")
            problems.append(fact.problem(message % {"key": fact, "place": twin.place or twin}))
    return chains


def _invalid(fact: Fact, sieve: Sieve) -> list[Problem]:
    try:
        if not sieve.passes(fact):
            if unstorable := [name for name, value in fact.values().items() if not is_text(value)]:
                raise ValidationError(dict.fromkeys(unstorable, _("Il testo contiene un carattere non valido.")))
            fact.clean_fields(exclude=BOOKKEEPING)
        fact.clean()
    except ValidationError as error:
        by_field = error.update_error_dict({})
        return [
            fact.problem(message, "" if name == NON_FIELD_ERRORS else name)
            for name, errors in by_field.items()
            for message in ValidationError(errors).messages
        ]
    return []


def _open_register(vat: str, *, create: bool) -> bool:
    if create:
        Operator.objects.get_or_create(vat=vat)
    return create or Operator.objects.filter(vat=vat).exists()


def _is_stale(change: Change) -> bool:
    fact, status, before = change
    if fact.seen is None or status == "unchanged" or before is None:
        return False
    return fact.seen != before.pk and not (before.withdrawn and fact.seen == 0)


def _stale(fact: Fact, before: Any) -> Problem:
    message = _("%(author)s ha registrato un altro valore il %(time)s: controllalo prima di sostituirlo.")
    return fact.problem(
        message % {"author": before.entry.author, "time": moment(before.entry.recorded_at)}, code="stale"
    )


def _needs_reason(change: Change) -> Problem:
    message = _("Cambia un valore già registrato (%(key)s): indica il motivo.") % {"key": change.fact}
    return change.fact.problem(message, "reason", "reason")
