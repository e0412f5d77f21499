"""Deals one invoice's control total out to months and outcomes, to the cent. It asks nothing of the database."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from registers.invoices.allocation import periods
from registers.invoices.allocation.models import Basis, Outcome, Reason
from registers.invoices.allocation.periods import Period
from registers.invoices.allocation.splitting import Span, span, split
from registers.invoices.allocation.standing import LINE_BY_LINE, Standing
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping import units
from registers.invoices.mapping.likeness import likeness
from registers.invoices.mapping.models import REVENUE_KINDS, Kind, LineRule
from registers.invoices.mapping.rulebook import Point, Rulebook
from registers.invoices.reading.documents import Line, cents

# The exchange system accepts a summary within one euro of its lines and their declared rounding (check 00422).
ROUNDING_TOLERANCE_EUR = Decimal(1)
# In place of a line's position:
SUMMARY_GAP, WHOLE_DOCUMENT = -1, -2

_ALLOCATED, _EXCLUDED, _WAITING = Outcome.values
_ENERGY, _BY_LINE, _BY_PROFILE = Kind.ENERGY.value, Basis.LINE.value, LineRule.Spread.PROFILE.value
_ZERO, _WH, _MILLIONTH = Decimal(0), Decimal("0.001"), Decimal("0.000001")
_WIDE = Context(prec=60, rounding=ROUND_HALF_UP)


class Heading(NamedTuple):
    """A bucket's key."""

    month: date
    outcome: str
    reason: str = ""
    network: str = ""
    category: str = ""
    contract_type: str = ""
    charge: str = ""
    likeness: str = ""


class Part(NamedTuple):
    """One month of one line. Stored as a JSON array in this order."""

    position: int
    amount_eur: Decimal
    heat_kwh: Decimal | None = None  # None on a line that is not energy, or that gives no quantity
    quantity: Decimal | None = None  # for a contract's charge
    basis: str = Basis.ISSUE_MONTH.value
    line_rule: int | None = None
    point_rule: int | None = None


Shares = dict[Heading, list[Part]]


def allocate(invoice: Invoice, standing: Standing, rulebook: Rulebook, corrected: Period | None = None) -> Shares:
    """`corrected` is the period of the invoice that this one adjusts."""
    dealer = _Dealer(invoice, rulebook, corrected)
    if standing == LINE_BY_LINE:
        dealer.deal_lines()
    else:
        dealer.deal_whole(standing)
    return dealer.shares


def _label(*traits: object) -> str:
    return json.dumps(traits, ensure_ascii=False)


class _Dealer:
    def __init__(self, invoice: Invoice, rulebook: Rulebook, corrected: Period | None) -> None:
        self.invoice, self.document, self.sign = invoice, invoice.document, invoice.sign
        self.rulebook, self.corrected = rulebook, corrected
        self.own_period = periods.of_lines(self.document.lines)
        # Several contracts on the whole document do not say which is a line's.
        several = sum(tag[0] == "contract" for tag in self.document.tags) > 1
        self.tags = [tag for tag in self.document.tags if not (several and tag[0] == "contract")]
        self.shares: Shares = defaultdict(list)

    def deal_whole(self, standing: Standing) -> None:
        period, basis = self._or_issue_month(self.own_period, Basis.DOCUMENT.value)
        group = _label(self.invoice.type) if standing.outcome == _WAITING else ""
        part = Part(WHOLE_DOCUMENT, self.invoice.signed_amount_eur, basis=basis)
        self._set_aside(part, span(*period), *standing, group)

    def deal_lines(self) -> None:
        gap = self.invoice.amount_eur
        for position, line in enumerate(self.document.lines):
            amount = cents(line.amount)
            gap -= amount
            self._deal(position, line, self.sign * amount, self.rulebook.line_rule(line))
        if not gap:
            return
        rounding = abs(gap - Decimal(self.document.rounding or 0)) <= ROUNDING_TOLERANCE_EUR
        if not rounding and (rule := self.rulebook.summary_gap_rule):
            self._deal(SUMMARY_GAP, Line("", "", "", "", "", "", "", str(gap), "", "", ()), self.sign * gap, rule)
            return
        period, basis = self._or_issue_month(self.own_period, Basis.DOCUMENT.value)
        verdict = (_EXCLUDED, Reason.ROUNDING.value) if rounding else (_WAITING, Reason.SUMMARY_GAP.value)
        self._set_aside(Part(SUMMARY_GAP, self.sign * gap, basis=basis), span(*period), *verdict)

    def _or_issue_month(self, period: Period | None, basis: str) -> tuple[Period, str]:
        return (period, basis) if period else (periods.whole_month(self.invoice.issued_on), Basis.ISSUE_MONTH.value)

    def _set_aside(self, part: Part, months: Span, outcome: str, reason: str, group: str = "") -> None:
        for month, amount in zip(months.months, split(part.amount_eur, months.weights, 2), strict=True):
            self.shares[Heading(month, outcome, reason, likeness=group)].append(part._replace(amount_eur=amount))

    def _deal(self, position: int, line: Line, amount: Decimal, rule: LineRule | None) -> None:
        known, basis = self._period(line, rule)
        period, basis = self._or_issue_month(known, basis)
        months = span(*period, self.rulebook.profile if rule and rule.spread == _BY_PROFILE else None)
        part = Part(position, amount, None, None, basis, rule.pk if rule else None)
        if rule is None:
            group = _label(likeness(line.description), units.unit_key(line.unit))
            self._set_aside(part, months, _WAITING, Reason.NO_LINE_RULE.value, group)
        elif rule.kind not in REVENUE_KINDS:
            self._set_aside(part, months, _EXCLUDED, rule.kind)
        elif known is None:
            self._set_aside(part, months, _WAITING, Reason.NO_PERIOD.value, _label(rule.text, rule.pk))
        elif rule.kind == _ENERGY and Decimal(line.quantity or 0) and self.rulebook.kwh_in(line.unit) is None:
            unit = units.unit_key(line.unit)
            if units.is_power(unit):
                self._set_aside(
                    part, months, _WAITING, Reason.POWER_UNIT.value, _label(rule.text, unit, rule.nothing_else)
                )
            else:
                self._set_aside(part, months, _WAITING, Reason.UNKNOWN_UNIT.value, _label(unit))
        else:
            self._deal_revenue(part, line, rule, months)

    def _period(self, line: Line, rule: LineRule | None) -> tuple[Period | None, str]:
        if own := periods.period(line.first_day, line.last_day):
            return own, _BY_LINE
        undated = rule.undated if rule else None
        if undated == LineRule.Undated.ISSUE_MONTH:
            return periods.whole_month(self.invoice.issued_on), Basis.ISSUE_MONTH.value
        if undated == LineRule.Undated.PREVIOUS_MONTH:
            return periods.whole_month(self.invoice.issued_on, -1), Basis.PREVIOUS_MONTH.value
        if undated == LineRule.Undated.ELSEWHERE:
            if written := periods.in_description(line.description):
                return written, Basis.DESCRIPTION.value
            if self.own_period:
                return self.own_period, Basis.DOCUMENT.value
            return self.corrected, Basis.CORRECTED.value
        return None, ""

    def _deal_revenue(self, part: Part, line: Line, rule: LineRule, months: Span) -> None:
        absent = [None] * len(months.months)
        energy = rule.kind == _ENERGY
        quantity, unit = self._quantity(line, energy) if line.quantity and (energy or rule.charges) else (None, "")
        heats = split(quantity, months.weights, 3) if energy and quantity is not None else absent
        if quantity is None or not rule.charges:
            quantities: list[Decimal] | list[None] = absent
        elif rule.standing_quantity:
            quantities = [
                (quantity * c.numerator / c.denominator).quantize(_MILLIONTH, context=_WIDE) for c in months.covered
            ]
        else:
            quantities = split(quantity, months.weights, 3)
        amounts = split(part.amount_eur, months.weights, 2)
        for month, amount, heat, driver in zip(months.months, amounts, heats, quantities, strict=True):
            point = next((p for p in self._points(line, rule) if not p.valid_from or p.valid_from <= month), None)
            if point is None:
                group = _label(*self.rulebook.likely_pattern(line, self.tags))
                heading = Heading(month, _WAITING, Reason.NO_POINT.value, likeness=group)
                self.shares[heading].append(part._replace(amount_eur=amount))
                continue
            charge = _charge(rule, point) if driver is not None else None
            heading = Heading(month, _ALLOCATED, "", point.network, point.category, *(*charge, unit) if charge else ())
            dealt = Part(part.position, amount, heat, driver if charge else None, part.basis, rule.pk, point.id)
            self.shares[heading].append(dealt)

    def _quantity(self, line: Line, energy: bool) -> tuple[Decimal, str]:
        """With the amount's sign, and in kWh if it is energy."""
        quantity, amount = Decimal(line.quantity), Decimal(line.amount)
        negative = amount < 0 if amount else quantity * (Decimal(line.price or 0) or 1) < 0
        quantity = abs(quantity) * (-self.sign if negative else self.sign)
        kwh = self.rulebook.kwh_in(line.unit)
        if not kwh:
            return (_ZERO, "kWh") if energy else (quantity, "")
        return (quantity if kwh == 1 else (quantity * kwh).quantize(_WH, context=_WIDE)), "kWh"

    def _points(self, line: Line, rule: LineRule) -> Iterator[Point]:
        """A charge with no code of its own follows the document's energy, where that all goes to one place."""
        for point, _tag in self.rulebook.named_points(line, self.tags):
            yield point
        if rule.kind != _ENERGY and self._sole_point:
            points, carried_by = self._sole_point
            if not any((tag[0], tag[1]) in carried_by for tag in line.tags):
                yield from points
        yield from self.rulebook.catch_all_points(line, self.tags)

    @cached_property
    def _sole_point(self) -> tuple[list[Point], set[tuple[str, str]]] | None:
        found = [
            list(self.rulebook.named_points(line, self.tags))
            for line in self.document.lines
            if (rule := self.rulebook.line_rule(line)) and rule.kind == _ENERGY
        ]
        places = {tuple((p.valid_from, p.network, p.category, p.contract_type) for p, _tag in named) for named in found}
        if len(places) != 1:
            return None
        return [point for point, _tag in found[0]], {(tag[0], tag[1]) for _point, tag in chain(*found)}


def _charge(rule: LineRule, point: Point) -> tuple[str, str] | None:
    """The supply point's contract type picks the charge; without one, a rule that names a single charge does."""
    contract_type = point.contract_type or (next(iter(rule.charges)) if len(rule.charges) == 1 else "")
    return (contract_type, rule.charges[contract_type]) if contract_type in rule.charges else None
