"""An operator's year: quickly from the stored results, or in full from the facts at any moment."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from operator import attrgetter

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.ledger.kept import Kept, KeptByNetwork
from registers.ledger.position import Position
from registers.months import FIRST_YEAR, LAST_YEAR, months_of
from registers.refusals import Refused
from tariffs.method.inputs import Inputs
from tariffs.method.months import Cell, MonthTotals, NetworkMonth, compute_months
from tariffs.method.readings import Reading, readings_for
from tariffs.method.rules import Rules
from tariffs.method.safeguard import Line
from tariffs.method.year import YearSummary, summarise
from tariffs.results.kept import Present, by_network, inputs_key, kept_sources, totals_by_version
from tariffs.results.loading import figures_in_pieces, load_figures, load_inputs
from tariffs.results.models import MonthResult
from tariffs.results.recompute import is_pending
from tariffs.rules.models import RuleSet


class NoRules(Refused):
    def __init__(self, year: int) -> None:
        message = _("Per il %(year)s non ci sono regole di calcolo: un amministratore può aggiungerle in «Regole».")
        super().__init__(message % {"year": year})


def years_with_rules() -> list[int]:
    return sorted(RuleSet.objects.current(None).values_list("year", flat=True))


def open_years(with_rules: list[int]) -> list[int]:
    """Those that the menu offers: up to next year, on provisional rules where a year has none."""
    return list(range(with_rules[0], max(with_rules[-1], timezone.localdate().year + 1) + 1)) if with_rules else []


def require_rules(rules: Rules) -> None:
    """Nothing that rests on provisional rules is handed over."""
    if rules.provisional_from:
        raise NoRules(rules.year)


def inputs_for(position: Position, year: int) -> Inputs:
    """Refuses an unknown operator, and a year before the first rule set, by name. A later one may be provisional."""
    if position.own is None:
        raise Refused(
            _("L’esercente %(vat)s non è nel registro, o non lo era a quella data.") % {"vat": position.operator}
        )
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise NoRules(year)
    inputs = load_inputs(position, year)
    if year not in inputs.rule_sets:
        raise NoRules(year)
    return inputs


@dataclass(frozen=True)
class Year:
    position: Position
    inputs: Inputs
    summary: YearSummary

    @property
    def operator(self) -> str:
        return self.position.operator

    @property
    def readings(self) -> list[Reading]:
        summary = self.summary
        return readings_for(summary.rules, self.inputs.readings_of(summary.year), contracts=summary.has_contracts)


@dataclass(frozen=True)
class StoredYear(Year):
    updating: bool  # a recompute is still to run: say so beside the figures

    @cached_property
    def present(self) -> Present:
        return Present(self.position, self.updating)


@dataclass(frozen=True)
class ComputedYear(Year):
    months: list[NetworkMonth]

    @cached_property
    def cells(self) -> list[Cell]:
        return [cell for month in self.months for cell in month.cells]

    @cached_property
    def lines(self) -> list[Line]:
        return [line for month in self.months for line in month.lines]


_INPUTS: Kept[Inputs] = Kept(32)
_SUMMARIES: Kept[YearSummary] = Kept(16)
_MONTHS: KeptByNetwork[NetworkMonth] = KeptByNetwork(2, attrgetter("totals.network"))  # few: they hold every cell


def kept_inputs(position: Position, year: int) -> Inputs:
    """`inputs_for`, for pages."""
    return _INPUTS.get((inputs_key(position), year), lambda: inputs_for(position, year))


def stored_results(operator: str, year: int) -> QuerySet[MonthResult]:
    return MonthResult.objects.filter(operator=operator, month__year=year)


def stored_year(operator: str, year: int, through: int = 12) -> StoredYear:
    """For pages: a fixed number of queries, and no cell is worked out."""
    position = Position.at(operator)
    updating, inputs = is_pending(operator), kept_inputs(position, year)
    totals = totals_by_version(stored_results(operator, year), (operator, year))
    summary = kept_summary(position, inputs, year, totals.values(), through)
    return StoredYear(position, inputs, summary, updating)


def kept_summary(
    position: Position, inputs: Inputs, year: int, months: Iterable[MonthTotals], through: int = 12, of: str = "stored"
) -> YearSummary:
    """`summarise`, for months that are themselves kept: only a network with a new one is added up again."""
    asked = (inputs_key(position), year, through, of)
    return _SUMMARIES.put(asked, summarise(inputs, year, months, through, _SUMMARIES.find(asked)))


def compute_year(position: Position, year: int, through: int = 12, *, provisional: bool = False) -> ComputedYear:
    """For whatever is handed over: every cell with its derivation, never behind the facts.

    A year with no rule set is refused, unless the caller will show it as `provisional`.
    """
    inputs = inputs_for(position, year)
    if not provisional:
        require_rules(inputs.rules(year))
    months = compute_part(position, inputs, months_of(year)[:through])
    return ComputedYear(position, inputs, summarise(inputs, year, (month.totals for month in months), through), months)


def kept_year(position: Position, year: int) -> ComputedYear:
    """`compute_year` for pages, provisional or not."""
    inputs = kept_inputs(position, year)
    months = by_network(_MONTHS, position, year, lambda codes: kept_part(position, inputs, months_of(year), codes))
    months.sort(key=attrgetter("totals.month"))
    summary = kept_summary(position, inputs, year, (month.totals for month in months), of="facts")
    return ComputedYear(position, inputs, summary, months)


def summarise_year(position: Position, year: int) -> Year:
    """From the facts like `compute_year`, provisional or not, but without keeping the cells."""
    inputs, pieces = inputs_for(position, year), figures_in_pieces(position, months_of(year))
    totals = (month.totals for piece in pieces for month in compute_months(inputs, *piece))
    return Year(position, inputs, summarise(inputs, year, totals))


def compute_part(
    position: Position, inputs: Inputs, months: list[date], networks: Iterable[str] | None = None
) -> list[NetworkMonth]:
    return list(compute_months(inputs, *load_figures(position, months, networks)))


def kept_part(
    position: Position, inputs: Inputs, months: list[date], networks: Iterable[str] | None = None
) -> list[NetworkMonth]:
    """The same for pages, which keep the sums of the supply points."""
    return list(compute_months(inputs, *load_figures(position, months, networks, kept_sources)))


def year_at(operator: str, year: int, as_of: datetime | None, through: int = 12) -> StoredYear | ComputedYear:
    return (
        stored_year(operator, year, through)
        if as_of is None
        else compute_year(Position.at(operator, as_of), year, through, provisional=True)
    )
