"""What an import would do: each change with its before and after, and the effect on every year's cap."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from registers import formats
from registers.ledger.blocks import Block
from registers.ledger.changes import FRESH
from registers.ledger.differences import Difference, compared, differences, shown_value
from registers.ledger.models import Fact, Operator
from registers.ledger.position import Position
from registers.points.models import Consumption
from registers.recording import Change
from registers.refusals import Refused
from registers.tuples import unpacks_to
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.estimate.wording import about
from tariffs.estimate.years import estimate_of
from tariffs.imports.operation import Order, Result, rehearse_import
from tariffs.imports.published import rules_near
from tariffs.market.models import MarketValue, read_brackets
from tariffs.market.names import series_name
from tariffs.method.series import in_working_unit
from tariffs.method.year import YearSummary
from tariffs.results.years import Year, open_years, stored_year, summarise_year, years_with_rules

MOST_SHOWN = 200  # of the new rows, and of the changed ones


class Item(NamedTuple):
    kind: str
    key: str
    place: str
    differences: list[Difference]


@unpacks_to(4)
class Effect(NamedTuple):
    operator: str
    year: int
    before: YearSummary | None  # `None`: the operator is not yet in the register
    after: YearSummary
    was: Verdict | None = None  # these two with their estimate, and before deductions
    becomes: Verdict | None = None

    @property
    def verdict_before(self) -> Verdict:
        return self.was or (Verdicts(self.before).whole if self.before else Verdict())

    @property
    def verdict_after(self) -> Verdict:
        return self.becomes or Verdicts(self.after).whole

    @property
    def estimated(self) -> bool:
        return self.verdict_before.estimated or self.verdict_after.estimated

    @property
    def cap_change_eur(self) -> Decimal | None:
        """Unknown unless both caps cover all their revenue: a cap that comes to be known has not grown."""
        sides = self.verdict_before, self.verdict_after
        if any(side.unpriced for side in sides):
            return None
        before, after = (side.cap.middle if side.cap else Decimal(0) for side in sides)
        return after - before


@dataclass
class Preview:
    result: Result
    effects: list[Effect]  # the years whose figures move
    changed: list[Item]
    new: list[Item]

    def sentences(self) -> Iterator[str]:
        for item in self.changed:
            differences = "; ".join(f"{label} {before} → {after}" for label, before, after in item.differences)
            yield f"{item.place}: {item.key}: {differences}"
        for effect in self.effects:
            caps = {"before": _cap_in_words(effect.verdict_before), "after": _cap_in_words(effect.verdict_after)}
            sentence = _("Vincolo %(year)s di %(operator)s: %(before)s → %(after)s")
            yield sentence % {"year": effect.year, "operator": effect.operator, **caps}


def _cap_in_words(verdict: Verdict) -> str:
    if verdict.cap is None:
        return formats.NOTHING
    amount = f"≈\u00a0{about(verdict.cap.middle)}" if verdict.estimated else formats.euro(verdict.cap.middle)
    remarks = [_("stima")] * verdict.estimated + [_("totale parziale")] * verdict.unpriced
    return f"{amount} ({', '.join(remarks)})" if remarks else amount


def preview_import(order: Order) -> Preview:
    """The effect is worked out only for operators whose register the user may read."""
    with rehearse_import(order) as result:
        written = (fact for piece in result.changes.pieces() for fact in _earliest(piece.facts_that_are(FRESH)))
        reached = [] if result.problems else _reached(written, order)
        after = {place: (year.summary, _verdict(year)) for place in reached if (year := _year(*place))}
    effects = (_effect(*place, *judged) for place, judged in after.items())
    changed, new = (
        [_item(change) for change in islice(result.changes.having(status), MOST_SHOWN)] for status in ("changed", "new")
    )
    return Preview(result, list(filter(_moves, effects)), changed, new)


def _earliest(facts: Sequence[Fact]) -> Sequence[Fact]:
    """Of a block, which is one operator's, only its first month counts."""
    if not (isinstance(facts, Block) and facts and "month" in facts.model.KEY):
        return facts
    months = facts.column("month")
    return [facts[months.index(min(months))]]


def _reached(facts: Iterable[Fact], order: Order) -> list[tuple[str, int]]:
    starts: dict[str | None, date] = {}
    for fact in facts:
        if reach := fact.reach():
            # To the end of time: a contract's formula can carry a month's value forward.
            starts[fact.operator_id] = min(reach.first_month or date.min, starts.get(fact.operator_id, date.max))
    operators: Iterable[str] = Operator.objects.order_by("vat").values_list("vat", flat=True)
    if order.access is not None:
        operators = [order.operator] if order.operator else order.access.operators
    years = open_years(years_with_rules())
    return [
        (operator, year)
        for operator in operators
        for year in years
        if year >= min(starts.get(operator, date.max), starts.get(None, date.max)).year
    ]


def _year(operator: str, year: int, *, stored: bool = False) -> Year | None:
    try:
        if stored and not (quick := stored_year(operator, year)).updating:
            return quick
        return summarise_year(Position.at(operator), year)
    except Refused:
        return None


def _verdict(year: Year) -> Verdict:
    """The estimate reads the register, so that of a rehearsal is made before it is rolled back."""
    return Verdicts(year.summary, estimate=estimate_of(year, year.summary.safeguard_chosen)).whole


def _effect(operator: str, year: int, after: YearSummary, becomes: Verdict) -> Effect:
    before = _year(operator, year, stored=True)
    summary, was = (before.summary, _verdict(before)) if before else (None, None)
    return Effect(operator, year, summary, after, was, becomes)


def _moves(effect: Effect) -> bool:
    before, after = (
        (verdict.cap, verdict.revenue_eur, verdict.unpriced_eur, bool(summary and summary.complete))
        for verdict, summary in ((effect.verdict_before, effect.before), (effect.verdict_after, effect.after))
    )
    return before != after


def _item(change: Change) -> Item:
    fact, status, before = change
    if isinstance(fact, Consumption):
        return _point_item(fact, before if before and not before.withdrawn else None, status)
    old = _described(before) if before and status == "changed" else None
    found = compared(old, _described(fact))
    if isinstance(fact, MarketValue) and isinstance(before, MarketValue) and old and found:
        found[0] = found[0]._replace(before=f"{found[0].before}{_in_unit_of(fact, before)}")
    return _listed(fact, _key(fact), found)


def _point_item(fact: Consumption, before: Any, status: str) -> Item:
    """Each figure that is replaced, or else the months that arrive with their heat."""
    if status == "changed":
        found = differences(before, fact)
    else:
        known = before.monthly() if before else []
        added = [month for month in fact.monthly() if month not in known]
        heat = formats.number(sum(month["heat_kwh"] for month in added))
        found = [Difference(formats.spoken_months(month["month"] for month in added), None, f"{heat} kWh")]
    return _listed(fact, f"{fact.code} · {fact.year}", found)


def _listed(fact: Fact, key: str, found: list[Difference]) -> Item:
    """A preview leaves blank what had no earlier value."""
    blanked = [difference._replace(before=difference.before or "") for difference in found]
    return Item(str(capfirst(fact._meta.verbose_name)), key, str(fact.place), blanked)


def _key(fact: Fact) -> str:
    if not isinstance(fact, MarketValue):
        return str(fact)
    period = " – ".join(map(formats.month_name, dict.fromkeys((fact.first_month, fact.last_month))))
    return " · ".join(filter(None, (series_name(fact.series), fact.zone, fact.user_class, period)))


def _in_unit_of(new: MarketValue, old: MarketValue) -> str:
    """So that 17,8 €/GJ can be compared with 0,70 €/Smc."""
    if new.unit == old.unit or len(old.brackets) > 1:
        return ""
    rules = rules_near(new.first_month)
    figure = old.schedule().flat(rules) / in_working_unit(new.series, Decimal(1), new.unit, rules)
    return f" ({formats.number(round(figure, 6))} {new.unit})"


def _described(fact: Fact) -> dict[str, str]:
    if isinstance(fact, MarketValue):
        return {_("valore"): _schedule(fact), _("fonte"): fact.source}
    names = (name for name in fact.columns() if name not in (*fact.KEY, "salt", "private_digest"))
    return {str(fact.field(name).verbose_name): _value(fact, name) for name in names}


def _schedule(value: MarketValue) -> str:
    brackets = read_brackets(value.brackets)
    parts = [
        _("%(value)s fino a %(smc)s Smc") % {"value": formats.number(item.value), "smc": formats.number(item.up_to_smc)}
        if item.up_to_smc is not None
        else formats.number(item.value)
        for item in brackets
    ]
    return f"{parts[0]} {value.unit}" if len(parts) == 1 else f"{value.unit}: {'; '.join(parts)}"


def _value(fact: Fact, name: str) -> str:
    """As the log shows it, but without the zeros that a spreadsheet adds or drops."""
    if isinstance(value := getattr(fact, name), Decimal):
        return formats.number(value, 2) if name.endswith("_eur") else formats.exact(value.normalize())
    return shown_value(fact, name)
