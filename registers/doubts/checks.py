"""Runs the checks that each subject declares, with `@check`, in its own `doubts` module."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import Q

from registers.doubts import kept
from registers.doubts.doubt import Doubt, Question
from registers.doubts.models import Confirmation
from registers.files.scratch import Packing, Spool
from registers.ledger.blocks import Block, by_table, column
from registers.ledger.kept import last_besides
from registers.ledger.models import Entry, F, Fact, FactQuerySet
from registers.ledger.pieces import FactPacking
from registers.ledger.position import Position
from registers.months import months_of


class Scope(NamedTuple):
    """Where a check has to look. `None` means no limit; a check may look further, at the cost of time."""

    operator: str | None  # `None` while shared values are being written
    years: Collection[int] | None = None
    networks: Collection[str] | None = None
    written: Sequence[Fact] = ()  # empty where a year's doubts are being listed
    head: Entry | None = None  # of the operator's chain, where they are

    def current(self, model: type[F]) -> FactQuerySet[F]:
        """The rows in force, within the networks and the years of their `month`."""
        return model.objects.current(self.operator).filter(self._limits(model))

    def revisions(self, model: type[F], also: Q | None = None) -> FactQuerySet[F]:
        return model.objects.of(self.operator).filter(self._limits(model, also))

    def figures(self, model: type[Fact], *columns: str, also: Q | None = None) -> dict[tuple[Any, ...], Any]:
        """The same as plain values by key, oldest first: much quicker for a large table. `also` adds other months."""
        revisions = self.revisions(model, also).order_by("id")
        size, rows = len(model.KEY), list(revisions.values_list(*model.KEY, *columns, "withdrawn"))
        key_of, figures_of = itemgetter(slice(size)), itemgetter(slice(size, -1))
        latest = dict(zip(map(key_of, rows), map(figures_of, rows), strict=True))
        if len(latest) < len(rows) or any(map(itemgetter(-1), rows)):
            latest.clear()
            for row in rows:
                latest.pop(key_of(row), None)
                if not row[-1]:
                    latest[key_of(row)] = figures_of(row)
        return latest

    def has_year(self, year: int) -> bool:
        return self.years is None or year in self.years

    def _limits(self, model: type[Fact], also: Q | None = None) -> Q:
        limits = Q()
        if self.years is not None and "month" in model.KEY:
            # Month by month, so that the index goes straight to each network.
            years = range(min(self.years), max(self.years) + 1)
            limits = Q(month__in=[month for year in years for month in months_of(year)]) | (also or Q())
        if self.networks is not None and "network" in model.KEY:
            limits &= Q(network__in=self.networks)
        return limits


Finder = Callable[[Scope], Iterable[Doubt]]
_CHECKS: dict[Finder, tuple[type[Fact], ...]] = {}
_BY_NETWORK: dict[Finder, Collection[type[Fact]]] = {}


def check(*written: type[Fact], by_network: Collection[type[Fact]] = ()) -> Callable[[Finder], Finder]:
    """Declares a check that runs when these kinds of fact are written, and when a year's doubts are listed.

    It must read only facts, since its answer is kept until a chain grows. A check on derived rows names no kind:
    it runs at every listing, so it has to be cheap. One that judges each network by itself names under `by_network`
    all that it reads, and is run again only on the networks that have changed in its year or the one before. No other
    check on facts may read the large tables that these are declared for.
    """

    def declare(finder: Finder) -> Finder:
        _CHECKS[finder] = written
        _BY_NETWORK[finder] = by_network
        return finder

    return declare


def questions_about(facts: Iterable[Fact]) -> list[Question]:
    """The open doubts about rows that the register already holds, or holds within a rehearsal."""
    tables = {table: _standing(rows) for table, rows in by_table(facts).items()}
    found: list[Question] = []
    for operator in dict.fromkeys(operator for operator, _model in tables):
        for finder, models in _CHECKS.items():
            if own := [rows for model in models if (rows := tables.get((operator, model)))]:
                written = own[0] if len(own) == 1 else [fact for rows in own for fact in rows]
                found += _questions(written, _unconfirmed(operator, finder(_scope_of(operator, written))))
    return found


def _standing(facts: Sequence[Fact]) -> Sequence[Fact]:
    return [fact for fact in facts if not fact.withdrawn] if any(column(facts, "withdrawn")) else facts


def questions_in_pieces(pieces: Iterator[Sequence[Fact]]) -> Sequence[Question]:
    """The same, for `Changes.pieces`. A long table in the wrong unit has a doubt in every row: those go to disk too."""
    questions = Spool(questions_about(next(pieces)), _QuestionPacking())
    asked = {question.doubt.mark for question in questions.held}
    for number, piece in enumerate(pieces):
        found = questions_about(piece)
        questions.shelves.extend(number, [own for own in found if own.doubt.mark not in asked] if asked else found)
    return questions if questions.shelves else questions.held


class _QuestionPacking(Packing[Question]):
    def __init__(self) -> None:
        self._facts = FactPacking()

    def pack(self, items: list[Question]) -> Any:
        return [question.doubt for question in items], self._facts.pack([question.fact for question in items])

    def unpack(self, packed: Any) -> list[Question]:
        return list(map(Question, packed[0], self._facts.unpack(packed[1])))


def _scope_of(operator: str | None, facts: Sequence[Fact]) -> Scope:
    def values(name: str, absent: Any) -> set[Any]:
        if isinstance(facts, Block) and name in facts.model.columns():
            return set(facts.column(name))
        return {getattr(fact, name, absent) for fact in facts}

    months, networks = values("month", None), values("network", "")
    years = None if None in months else {month.year for month in months if month}
    return Scope(operator, years, None if "" in networks else networks, facts)


def _questions(facts: Sequence[Fact], doubts: list[Doubt]) -> Iterator[Question]:
    written = {(type(fact), fact.key): fact for fact in facts} if doubts else {}
    for doubt in doubts:
        if fact := next((written[row] for row in ((doubt.model, doubt.key), *doubt.also) if row in written), None):
            yield Question(doubt, fact)


def open_doubts(operator: str, year: int) -> list[Doubt]:
    """Those on which the year's figures rest, the installation's values included, that nobody has confirmed."""
    return open_doubts_at(Position.at(operator), year)


def open_doubts_at(today: Position, year: int) -> list[Doubt]:
    """The same, for a caller that has just read the position."""
    found = _doubts_at(today, year)
    confirmed = _confirmed(today.operator, *_small_tables_key(today)) if found else ()
    return [doubt for doubt in found if doubt.mark not in confirmed] if confirmed else found


def doubts_of(operator: str, year: int) -> list[Doubt]:
    """Confirmed or not."""
    return _doubts_at(Position.at(operator), year)


def _doubts_at(today: Position, year: int) -> list[Doubt]:
    found: list[Doubt] = []
    if today.own:
        small = _about_small_tables(today.operator, year, *_small_tables_key(today))
        for finder, reads in _BY_NETWORK.items():
            found += _by_network(finder, today.own, year) if reads else small.get(finder, ())
    scope = Scope(today.operator, (year,), head=today.own)
    return found + [doubt for finder, models in _CHECKS.items() if not models for doubt in finder(scope)]


def years_read(year: int) -> tuple[int, int]:
    """A month is compared with those of its year and of the one before."""
    return year - 1, year


def _small_tables_key(today: Position) -> tuple[str | None, str | None]:
    """These hashes fix every fact outside the large tables, so what is kept under them cannot go stale."""
    large = {model for finder, reads in _BY_NETWORK.items() if reads for model in _CHECKS[finder]}
    return last_besides(today.own, large).hash if today.own else None, today.heads[1]


@lru_cache(maxsize=16)
def _confirmed(operator: str, *_hashes: str | None) -> frozenset[str]:
    return frozenset(confirmations_for(operator).values_list("mark", flat=True))


@lru_cache(maxsize=256)
def _about_small_tables(operator: str, year: int, *_hashes: str | None) -> dict[Finder, list[Doubt]]:
    finders = [finder for finder, models in _CHECKS.items() if models and not _BY_NETWORK[finder]]
    return {finder: list(finder(Scope(operator, (year,)))) for finder in finders}


def _by_network(finder: Finder, head: Entry, year: int) -> list[Doubt]:
    def find(networks: Collection[str] | None) -> Iterable[Doubt]:
        return finder(Scope(head.chain, (year,), networks))

    return kept.by_network((finder, year), head, _BY_NETWORK[finder], find, years_read(year))


def confirmations_for(operator: str | None) -> FactQuerySet[Confirmation]:
    return Confirmation.objects.current(operator) | Confirmation.objects.current(None)


def _unconfirmed(operator: str | None, doubts: Iterable[Doubt]) -> list[Doubt]:
    found = list(doubts)
    confirmed = set(confirmations_for(operator).values_list("mark", flat=True)) if found else None
    return [doubt for doubt in found if doubt.mark not in confirmed] if confirmed else found


def confirmation(operator: str | None, doubt: Doubt) -> Confirmation:
    """Not yet recorded."""
    text = "" if doubt.private else doubt.text
    return Confirmation(operator_id=operator, mark=doubt.mark, subject=doubt.subject, text=text)
