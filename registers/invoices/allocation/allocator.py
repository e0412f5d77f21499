"""Deals one invoice's control total out to months and outcomes, to the cent. It asks nothing of the database."""

import json
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from registers.invoices.allocation import periods
from registers.invoices.allocation.bills import ENERGY, WIDE, Bill, Place
from registers.invoices.allocation.history import LOOSE, ZERO, Supplied
from registers.invoices.allocation.models import Basis, Outcome, Reason
from registers.invoices.allocation.periods import Period
from registers.invoices.allocation.splitting import Span, days_by_month, span, split
from registers.invoices.allocation.standing import LINE_BY_LINE, Standing
from registers.invoices.allocation.verdicts import AS_WRITTEN, INFORMATIVE, Verdict
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping import units
from registers.invoices.mapping.likeness import likeness
from registers.invoices.mapping.models import REVENUE_KINDS, LineRule
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.reading.documents import Line
from registers.tuples import unpacks_to

# The exchange system accepts a summary within one euro of its lines and their declared rounding (check 00422).
ROUNDING_TOLERANCE_EUR = Decimal(1)
# In place of a line's position:
SUMMARY_GAP, WHOLE_DOCUMENT = -1, -2

_ALLOCATED, _EXCLUDED, _WAITING = Outcome.values
_BY_LINE, _BY_PROFILE = Basis.LINE.value, LineRule.Spread.PROFILE.value
_OWN = None  # as an origin: the invoice being dealt
_NOTHING_YET = [ZERO] * 4
_MILLIONTH = Decimal("0.000001")


@unpacks_to(8)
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
    issued: int = 0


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
# The figures of `Supplied`, by its columns from `origin` on.
Sums = dict[tuple[Any, ...], list[Decimal]]


def allocate(invoice: Invoice, standing: Standing, rulebook: Rulebook, corrected: Period | None = None) -> Shares:
    """Each line as it is written. `corrected` is the period of the invoice that this one adjusts."""
    return deal(Bill(invoice, rulebook), standing, corrected, {})[0]


def deal(
    bill: Bill, standing: Standing, corrected: Period | None, verdicts: Mapping[int, Verdict]
) -> tuple[Shares, Sums]:
    """The allocated part comes twice: by bucket, and by supply point. The invoice need not have its id yet."""
    dealer = _Dealer(bill, corrected)
    if standing == LINE_BY_LINE:
        dealer.deal_lines(verdicts)
    else:
        dealer.deal_whole(standing)
    return dealer.shares, dealer.supplied


def supplied_by(invoice: int, sums: Sums) -> list[Supplied]:
    return [
        Supplied._make((invoice, invoice if origin is _OWN else origin, *key, *figures))
        for (origin, *key), figures in sums.items()
    ]


def _label(*traits: object) -> str:
    return json.dumps(traits, ensure_ascii=False)


class _Dealer:
    def __init__(self, bill: Bill, corrected: Period | None) -> None:
        self.bill, self.invoice, self.rulebook = bill, bill.invoice, bill.rulebook
        self.own_period, self.corrected, self.year = bill.own_period, corrected, bill.invoice.year
        self.shares: Shares = defaultdict(list)
        self.supplied: Sums = defaultdict(_NOTHING_YET.copy)
        self._given: set[tuple[object, ...]] = set()

    def deal_whole(self, standing: Standing) -> None:
        period, basis = self._or_issue_month(self.own_period, Basis.DOCUMENT.value)
        group = _label(self.invoice.type) if standing.outcome == _WAITING else ""
        part = Part(WHOLE_DOCUMENT, self.invoice.signed_amount_eur, basis=basis)
        self._set_aside(part, span(*period), *standing, group)

    def deal_lines(self, verdicts: Mapping[int, Verdict]) -> None:
        bill = self.bill
        for position, line in enumerate(bill.lines):
            self._deal(position, line, bill.amounts[position], bill.rules[position], verdicts.get(position, AS_WRITTEN))
        gap = bill.sign * self.invoice.amount_eur - sum(bill.amounts, ZERO)
        if not gap:
            return
        rounding = abs(bill.sign * gap - Decimal(bill.document.rounding or 0)) <= ROUNDING_TOLERANCE_EUR
        if not rounding and (rule := self.rulebook.summary_gap_rule):
            line = Line("", "", "", "", "", "", "", str(bill.sign * gap), "", "", ())
            self._deal(SUMMARY_GAP, line, gap, rule, AS_WRITTEN)
            return
        period, basis = self._or_issue_month(self.own_period, Basis.DOCUMENT.value)
        verdict = (_EXCLUDED, Reason.ROUNDING.value) if rounding else (_WAITING, Reason.SUMMARY_GAP.value)
        self._set_aside(Part(SUMMARY_GAP, gap, basis=basis), span(*period), *verdict)

    def _or_issue_month(self, period: Period | None, basis: str) -> tuple[Period, str]:
        return (period, basis) if period else (periods.whole_month(self.invoice.issued_on), Basis.ISSUE_MONTH.value)

    def _set_aside(self, part: Part, months: Span, outcome: str, reason: str, group: str = "") -> None:
        for at, amount in enumerate(split(part.amount_eur, months.weights, 2)):
            heading = Heading(months.months[at], outcome, reason, "", "", "", "", group, self.year)
            self.shares[heading].append(part if amount is part.amount_eur else part._replace(amount_eur=amount))

    def _deal(self, position: int, line: Line, amount: Decimal, rule: LineRule | None, verdict: Verdict) -> None:
        if verdict.pieces and rule:
            self._deal_pieces(position, rule, verdict)
            return
        known, basis = (verdict.period, "") if verdict.period else self._period(line, rule, amount)
        period, basis = self._or_issue_month(known, verdict.basis or basis)
        months = span(*period, self.rulebook.profile if rule and rule.spread == _BY_PROFILE else None)
        part = Part._make((position, amount, None, None, basis, rule.id if rule else None, None))
        if verdict.reason == INFORMATIVE.reason:
            self._set_aside(part, months, _EXCLUDED, verdict.reason)
        elif rule is None or verdict.reason:
            group = _label(likeness(line.description), units.unit_key(line.unit))
            self._set_aside(part, months, _WAITING, verdict.reason or Reason.NO_LINE_RULE.value, group)
        elif rule.kind not in REVENUE_KINDS:
            self._set_aside(part, months, _EXCLUDED, rule.kind)
        elif known is None:
            self._set_aside(part, months, _WAITING, Reason.NO_PERIOD.value, _label(rule.text, rule.pk))
        elif rule.kind == ENERGY and verdict.heat_kwh is None and self._in_unknown_unit(line):
            unit = units.unit_key(line.unit)
            if units.is_power(unit):
                self._set_aside(
                    part, months, _WAITING, Reason.POWER_UNIT.value, _label(rule.text, unit, rule.nothing_else)
                )
            else:
                self._set_aside(part, months, _WAITING, Reason.UNKNOWN_UNIT.value, _label(unit))
        else:
            self._deal_revenue(part, line, rule, months, period, verdict)

    def _in_unknown_unit(self, line: Line) -> bool:
        return self.rulebook.kwh_in(line.unit) is None and bool(Decimal(line.quantity or 0))

    def _period(self, line: Line, rule: LineRule | None, amount: Decimal) -> tuple[Period | None, str]:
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
            if self.own_period and not (self.corrected and amount < 0):
                return self.own_period, Basis.DOCUMENT.value
            return self.corrected, Basis.CORRECTED.value
        return None, ""

    def _deal_revenue(
        self, part: Part, line: Line, rule: LineRule, months: Span, period: Period, verdict: Verdict
    ) -> None:
        energy, weights = rule.kind == ENERGY, months.weights
        quantity, unit = verdict.heat_kwh, "kWh"
        if quantity is None and line.quantity and (energy or rule.charges):
            quantity, unit = self.bill.quantity(line, energy)
        heats = split(quantity, weights, 3) if energy and quantity is not None else None
        drivers = _drivers(quantity, rule, months) if quantity is not None and rule.charges else None
        amounts = split(part.amount_eur, weights, 2)
        places = self.bill.places(line, rule)
        reversal = part.amount_eur < ZERO
        origin = verdict.origin or (LOOSE if reversal else _OWN)
        repeated = energy and places and len(self.bill.energy) > 1 and self._repeats(places[0].code, period, quantity)
        for at, days in enumerate(days_by_month(*period)):
            month, amount = days[0], amounts[at]
            heat, driver = heats[at] if heats else None, drivers[at] if drivers else None
            place = _in_force(places, month)
            if place is None:
                group = _label(*self.rulebook.likely_pattern(line, self.bill.tags))
                heading = Heading(month, _WAITING, Reason.NO_POINT.value, likeness=group, issued=self.year)
                self.shares[heading].append(part._replace(amount_eur=amount))
                continue
            point = place.point
            where = (point.network, point.category, point.contract_type)
            dealt = Part._make((part.position, amount, heat, driver, part.basis, part.line_rule, point.id))
            self._book(dealt, month, where, rule, unit)
            sums = self.supplied[origin, place.code, place.by_customer, *days, *where, point.id, reversal]
            sums[2] += amount
            if energy:
                sums[0] += heat or ZERO
                sums[1] += amount
                if repeated:
                    sums[3] += heat or ZERO

    def _repeats(self, code: str, period: Period, heat: Decimal | None) -> bool:
        """The same kWh for the same days, as on each component of a price."""
        seen = (code, period, heat) in self._given
        self._given.add((code, period, heat))
        return seen

    def _deal_pieces(self, position: int, rule: LineRule, verdict: Verdict) -> None:
        for piece in verdict.pieces:
            driver = piece.heat_kwh if rule.charges else None
            part = Part(position, piece.amount_eur, piece.heat_kwh, driver, verdict.basis, rule.pk, piece.point_rule)
            self._book(part, piece.month, (piece.network, piece.category, piece.contract_type), rule, "kWh")
            # A rise in price is this document's own charge, which a later one may reverse.
            own = verdict.basis == Basis.REPRICED and not piece.reversal
            sums = self.supplied[_OWN if own else piece.origin, *piece[2:-4]]
            sums[:] = (figure + more for figure, more in zip(sums, piece[-4:], strict=True))

    def _book(self, part: Part, month: date, where: tuple[str, str, str], rule: LineRule, unit: str) -> None:
        charge = _charge(rule, where[2]) if part.quantity is not None else None
        if charge is None and part.quantity is not None:
            part = part._replace(quantity=None)
        named = (*charge, unit) if charge else ("", "", "")
        self.shares[Heading(month, _ALLOCATED, "", where[0], where[1], *named, self.year)].append(part)


def _in_force(places: list[Place], month: date) -> Place | None:
    for place in places:
        if not place.point.valid_from or place.point.valid_from <= month:
            return place
    return None


def _drivers(quantity: Decimal, rule: LineRule, months: Span) -> list[Decimal]:
    if rule.standing_quantity:
        return [(quantity * c.numerator / c.denominator).quantize(_MILLIONTH, context=WIDE) for c in months.covered]
    return split(quantity, months.weights, 3)


def _charge(rule: LineRule, contract_type: str) -> tuple[str, str] | None:
    """The supply point's contract type picks the charge; without one, a rule that names a single charge does."""
    contract_type = contract_type or (next(iter(rule.charges)) if len(rule.charges) == 1 else "")
    return (contract_type, rule.charges[contract_type]) if contract_type in rule.charges else None
