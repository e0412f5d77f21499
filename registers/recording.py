"""The one way into the register, for pages, API, admin, commands and imports alike."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from registers.documents.models import Attachment
from registers.doubts.checks import confirmation, questions_about
from registers.doubts.doubt import Doubted, Question
from registers.formats import moment
from registers.ledger import chain
from registers.ledger.models import BOOKKEEPING, Entry, Fact, Operator, Status
from registers.ledger.validating import Sieve, is_text
from registers.masterdata.models import OperatorProfile
from registers.refusals import Problem, Refused

MAX_REASON_CHARACTERS = 2000

Agreement = Callable[[Sequence[Question]], bool]  # whether the user has confirmed all these figures
_ASKING: ContextVar[Agreement | None] = ContextVar("asking", default=None)


class Change(NamedTuple):
    fact: Fact
    status: Status
    before: Fact | None


@dataclass
class Outcome:
    changes: list[Change] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    def counts(self) -> Counter[str]:
        return Counter(change.status for change in self.changes)

    def corrections(self) -> list[Change]:
        """The changes that need a reason."""
        changed = (change for change in self.changes if change.status == "changed")
        return [change for change in changed if change.fact.NEEDS_REASON and not change.fact.excused]

    def questions(self) -> list[Question]:
        """The open doubts about the rows. It reads the register, so ask within a rehearsal's block."""
        return questions_about(change.fact for change in self.changes)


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
            outcome.problems += map(_needs_reason, outcome.corrections())
        if outcome.problems:
            raise Refused(outcome.problems)
        _ask(outcome, agreed, author)
        for upload in {change.fact.upload for change in outcome.changes if change.status != "unchanged"}:
            if upload is not None:
                upload.store()
    return outcome


def _ask(outcome: Outcome, agreed: Agreement | None, author: str) -> None:
    """A page that asks by itself also hears of the rows that it sent unchanged, so that they can be confirmed."""
    if (agreement := agreed or _ASKING.get()) is None:
        return
    rows = (change.fact for change in outcome.changes if agreed or change.status != "unchanged")
    if questions := questions_about(rows):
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


def _write(facts: Iterable[Fact], author: str, reason: str, action: str) -> Outcome:
    outcome = Outcome()
    chains = _by_chain_and_table(facts, outcome.problems)
    chain.lock(*chains)
    written: list[tuple[str | None, type[Fact], list[Fact]]] = []
    for operator, tables in chains.items():
        if operator and not _open_register(operator, create=OperatorProfile in tables):
            outcome.problems.append(Problem(_("L’esercente %(vat)s non è nel registro.") % {"vat": operator}))
            continue
        rows: list[Fact] = []
        for model, proposed in tables.items():
            changes = [Change(*compared) for compared in model.compare(operator, proposed)]
            outcome.changes += changes
            outcome.problems += [_stale(change.fact, change.before) for change in changes if _is_stale(change)]
            if fresh := [change.fact for change in changes if change.status != "unchanged"]:
                written.append((operator, model, fresh))
                rows += fresh
        if rows:
            uploads = dict.fromkeys(fact.upload for fact in rows if fact.upload)
            rows += [Attachment.of_upload(operator, upload) for upload in uploads]
            outcome.entries.append(chain.append(operator, rows, author=author, action=action, reason=reason))
    for operator, model, fresh in written:
        outcome.problems += model.cross_check(operator, fresh)
    return outcome


def _by_chain_and_table(
    facts: Iterable[Fact], problems: list[Problem]
) -> dict[str | None, dict[type[Fact], list[Fact]]]:
    """Leaves out, as problems, the rows that are invalid or that contradict an earlier one."""
    chains: dict[str | None, dict[type[Fact], list[Fact]]] = defaultdict(lambda: defaultdict(list))
    firsts: dict[tuple[str | None, type[Fact]], dict[tuple[Any, ...], Fact]] = defaultdict(dict)
    sieve_of = cache(Sieve)
    for fact in facts:
        model = type(fact)
        if invalid := _invalid(fact, sieve_of(model)):
            problems += invalid
            continue
        twin = firsts[fact.operator_id, model].setdefault(fact.key, fact)
        if twin is fact:
            chains[fact.operator_id][model].append(fact)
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
