"""The effect of one entry on the cap: the register just after it, less the register just before."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from registers.ledger.models import SHARED_CHAIN, Entry, Fact, Reach, fact_models
from registers.ledger.position import Position
from registers.masterdata.models import CellFact
from reporting.history.models import CapEffect
from tariffs.contracts.models import GrantedCoefficient, SafeguardChoice, Term
from tariffs.estimate.verdict import cap_if_known
from tariffs.results.years import NoRules, compute_year, open_years, years_with_rules

# They move the binding cap without making any stored result stale, so they have no `reach`.
_YEARLY = (GrantedCoefficient, SafeguardChoice)


class Move(NamedTuple):
    year: int
    symbol: str  # "VR", "VS" or "R"
    before_eur: Decimal | None
    after_eur: Decimal | None

    @property
    def difference_eur(self) -> Decimal:
        return (self.after_eur or Decimal(0)) - (self.before_eur or Decimal(0))


def known_effects(operator: str, entries: Iterable[Entry]) -> dict[int, list[Move]]:
    """Those that cost nothing to give, by entry id."""
    entries = list(entries)
    kept = CapEffect.objects.filter(operator=operator, entry__in=entries).values_list("entry_id", "moves")
    return {
        **{entry.pk: [] for entry in entries if not _tables_that_count(entry)},
        **{
            entry_id: [
                Move(year, symbol, old and Decimal(old), new and Decimal(new)) for year, symbol, old, new in moves
            ]
            for entry_id, moves in kept
        },
    }


def effect_of(operator: str, entry: Entry) -> list[Move]:
    if (known := known_effects(operator, [entry]).get(entry.pk)) is not None:
        return known
    before, after = _up_to(operator, entry.pk - 1), _up_to(operator, entry.pk)
    moves = []
    for year in _years_reached(entry, after):
        old, new = _figures(before, year), _figures(after, year)
        moves += [
            Move(year, symbol, old.get(symbol), new[symbol]) for symbol in new if old.get(symbol, 0) != new[symbol]
        ]
    moves = [move for move in moves if move.before_eur or move.after_eur]
    stored = [[*move[:2], *(None if amount is None else str(amount) for amount in move[2:])] for move in moves]
    CapEffect.objects.bulk_create([CapEffect(operator=operator, entry=entry, moves=stored)], ignore_conflicts=True)
    return moves


def _up_to(operator: str, entry_id: int) -> Position:
    """By the order of writing: an entry made under a fast clock is dated after those that follow it."""
    entries = Entry.objects.filter(id__lte=entry_id).order_by("-number")
    return Position(operator, entries.filter(chain=operator).first(), entries.filter(chain=SHARED_CHAIN).first())


def _tables_that_count(entry: Entry) -> list[type[Fact]]:
    models = (fact_models()[table] for table in entry.content)
    return [model for model in models if model.reach is not Fact.reach or model in _YEARLY]


def _years_reached(entry: Entry, position: Position) -> list[int]:
    has_contracts, years, reached = position.current(Term).exists(), open_years(years_with_rules()), set()
    for model in _tables_that_count(entry):
        rows = model.objects.filter(entry=entry).iterator()
        for reach in {Reach.of_year(row.year) if isinstance(row, _YEARLY) else row.reach() for row in rows}:
            if reach:
                last = None if has_contracts and not issubclass(model, CellFact) else reach.last_month
                first_year, last_year = reach.first_month and reach.first_month.year, last and last.year
                reached |= {year for year in years if (first_year or year) <= year <= (last_year or year)}
    return sorted(reached)


def _figures(position: Position, year: int) -> dict[str, Decimal | None]:
    if position.own is None:
        return {}
    try:
        summary = compute_year(position, year, provisional=True).summary
    except NoRules:
        return {}
    return {"VR": cap_if_known(summary, False), "VS": summary.safeguard_cap_eur, "R": summary.totals.revenue_eur}
