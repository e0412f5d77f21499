"""Reads the lines that reverse or reprice earlier heat against the documents that they correct.

Heat is taken back only where the figures establish which; any other such line waits for a rule or a decision.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from registers.invoices.allocation import history, periods
from registers.invoices.allocation.bills import WH, WIDE, Bill
from registers.invoices.allocation.history import LOOSE, ZERO, Rows, Supplied, amount_of, energy_of, heat_of
from registers.invoices.allocation.links import Links
from registers.invoices.allocation.models import Basis
from registers.invoices.allocation.periods import Period
from registers.invoices.allocation.splitting import split
from registers.invoices.allocation.verdicts import (
    AS_WRITTEN,
    DEBIT_NOTES,
    UNSETTLED,
    Verdict,
    Verdicts,
    gives_no_heat,
    own_verdicts,
    speaks_of_adjusting,
    speaks_of_price,
    without_heat,
)
from registers.invoices.issued.models import LineDecision
from registers.invoices.mapping.models import LineRule

# Our own heuristics. Heat is not sold this cheap, in euros a kWh: such a price is likely a difference of prices.
DIFFERENCE_OF_PRICES = Decimal("0.02")
_CHEAP = 2 * DIFFERENCE_OF_PRICES  # enough to be compared with what was invoiced before
_SAME_PRICE = Decimal("0.1")  # as a share of the earlier price
_MOST_WORK = 500_000  # rows looked at for one document; its lines beyond that wait
_ONE_READING = timedelta(45)


class _Line(NamedTuple):
    position: int
    amount: Decimal
    heat: Decimal  # zero if it gives none
    code: str
    written: Period | None
    described: Period | None

    @property
    def period(self) -> Period | None:
        return self.written or self.described


class Settlement:
    """`open` lists the lines that need the earlier documents; most invoices have none, and ask nothing more."""

    def __init__(self, bill: Bill, links: Links, decisions: Mapping[int, LineDecision]) -> None:
        self.bill, self.links = bill, links
        self.verdicts, self.heats = own_verdicts(bill, decisions)
        self.open = list(self._open_lines())
        self._rows: dict[str, list[Supplied]] = defaultdict(list)  # by supply point
        self._work = 0

    def _open_lines(self) -> Iterator[_Line]:
        bill = self.bill
        adjusts = self.links.named or bill.invoice.credit_note or bill.invoice.type in DEBIT_NOTES
        for position, heat in self.heats.items():
            line, amount = bill.lines[position], bill.amounts[position]
            if not amount or not (heat or gives_no_heat(line, heat)):
                continue
            written = periods.period(line.first_day, line.last_day)
            vague = amount < 0 and (written is None or written[1] - written[0] > _ONE_READING)
            if adjusts or vague or not heat or abs(amount / heat) < _CHEAP or speaks_of_adjusting(line.description):
                described = None if written else periods.in_description(line.description)
                yield _Line(position, amount, heat or ZERO, bill.code(position), written, described)

    def read(self, earlier: Rows) -> Verdicts:
        """`earlier` holds the rows of the linked documents and of the supply points named."""
        self._note(earlier)
        alike: dict[object, list[_Line]] = defaultdict(list)
        for line in self.open:
            if line.amount < 0 and not line.heat:
                alike[line.code, line.written, self.links.of_line(line.position)].append(line)
        found: Verdicts = {}
        for lines in alike.values():
            found |= self._together(lines) if len(lines) > 1 and self._work < _MOST_WORK else {}
        for line in self.open:
            if line.position not in found and (verdict := self._verdict(line)) is not AS_WRITTEN:
                found[line.position] = verdict
                self._note(verdict.pieces)
        for position, own in self.verdicts.items():
            verdict = found.setdefault(position, own)
            if verdict.heat_kwh is None:
                found[position] = verdict._replace(heat_kwh=own.heat_kwh)
        return found

    def _note(self, rows: Iterable[Supplied]) -> None:
        for row in rows:
            self._rows[row.point].append(row)

    def _about(self, line: _Line) -> tuple[list[Supplied], frozenset[int] | None]:
        """The supply point's rows, or all where the line names none; and the documents that the line is tied to."""
        documents = self.links.of_line(line.position)
        places = self.bill.places(self.bill.lines[line.position], self.bill.rules[line.position])
        if documents is not None and not (line.code and not places[0].by_customer):
            rows = list(chain.from_iterable(self._rows.values()))
        else:
            rows = self._rows[line.code] if line.code else []
        self._work += len(rows)
        return rows, documents

    def _match(self, line: _Line, *tests: Callable[[Rows], object]) -> list[Supplied]:
        """By the first test that something passes, in the narrowest period that has it."""
        rows, documents = self._about(line)
        if self.links.missing and not line.written:
            return []
        for period in self._periods(line, rows, documents):
            options = list(filter(None, history.wholes(rows, documents, period)))
            for test in tests:
                match, any_found = history.only(filter(test, options))
                if any_found:
                    return match
        return []

    def _periods(self, line: _Line, rows: Rows, documents: frozenset[int] | None) -> list[Period | None]:
        if not line.written:
            return [*filter(None, (line.described, None if documents else self.bill.own_period)), None]
        # A credit note often carries its own month, which the invoice that it names has nothing to do with.
        astray = (
            documents
            and not self.links.missing
            and not any(row.invoice_id in documents and row.overlaps(line.written) for row in rows)
        )
        return [None] if astray and line.amount < 0 else [line.written]

    def _together(self, lines: list[_Line]) -> Verdicts:
        """Several advances of one amount, or the tiers of one, are told apart only by their sum."""
        total = sum(line.amount for line in lines)
        whole = lines[0]._replace(described=None)
        rows = self._match(whole, lambda rows: energy_of(rows) == -total and all(row.energy_eur > 0 for row in rows))
        if not rows:
            return {}
        found = dict(zip((line.position for line in lines), _in_turn(rows, lines), strict=True))
        self._note(piece for pieces in found.values() for piece in pieces)
        return {position: Verdict(pieces=pieces, basis=Basis.TAKEN_BACK.value) for position, pieces in found.items()}

    def _verdict(self, line: _Line) -> Verdict:
        if self._work >= _MOST_WORK:
            return UNSETTLED
        reverses = line.amount < 0 or self.bill.invoice.credit_note or (not line.heat and self.links.named)
        if reverses and (pieces := self._exact_reversal(line)):
            return Verdict(pieces=pieces, basis=Basis.TAKEN_BACK.value)
        if line.heat:
            return self._with_heat(line)
        written = self.bill.lines[line.position]
        if self.heats[line.position] is None or (line.amount < 0 and speaks_of_price(written)):
            return AS_WRITTEN
        if line.amount < 0 or self.bill.invoice.credit_note:
            return UNSETTLED
        return AS_WRITTEN if self._signs else without_heat(self.bill, written)

    def _exact_reversal(self, line: _Line) -> list[Supplied]:
        def same_heat(rows: Rows) -> bool:
            return not line.heat or heat_of(rows) in (0, -line.heat)

        rows = self._match(
            line,
            lambda rows: energy_of(rows) == -line.amount and same_heat(rows),
            lambda rows: amount_of(rows) == -line.amount and same_heat(rows),
        )
        if rows:
            whole = energy_of(rows) != -line.amount
            return [_undone(row, row.amount_eur if whole else row.energy_eur) for row in rows]
        # «Storno totale» in one line: stamp duty and the like are in its amount too.
        rows, documents = self._about(line)
        if (
            documents
            and rows
            and not self.links.missing
            and len(self.open) == 1
            and self.links.total_of(documents) == -line.amount
        ):
            own = [row for row in rows if row.invoice_id in documents]
            intact = not any(row.origin in documents and row.invoice_id not in documents for row in rows)
            if own and intact and same_heat(own):
                pieces = [_undone(row, row.amount_eur) for row in own]
                return [pieces[0]._replace(amount_eur=line.amount - amount_of(pieces[1:])), *pieces[1:]]
        return []

    def _with_heat(self, line: _Line) -> Verdict:
        rows, documents = self._about(line)
        standing = (row for row in history.still_standing(rows) if documents is None or row.origin in documents)
        earlier = [row for row in standing if row.overlaps(line.period) and row.heat_kwh > 0]
        price = abs(line.amount / line.heat)
        if line.amount > 0 and line.code in self._reversed and price >= DIFFERENCE_OF_PRICES:
            return AS_WRITTEN  # it takes the earlier heat back, and bills it anew
        if not earlier:
            return self._with_nothing_before(line, price)
        before = energy_of(earlier) / heat_of(earlier)
        same = self._match(line, lambda rows: heat_of(rows) == abs(line.heat) and all(r.heat_kwh >= 0 for r in rows))
        if price < before / 2:
            return Verdict(pieces=_spread(same, line.amount, ZERO), basis=Basis.REPRICED.value) if same else UNSETTLED
        if line.amount > 0:
            rebills = self.bill.invoice.type in DEBIT_NOTES or speaks_of_price(self.bill.lines[line.position])
            return UNSETTLED if same and rebills and not self.bill.invoice.credit_note else AS_WRITTEN
        if same and abs(price - energy_of(same) / heat_of(same)) > before * _SAME_PRICE:
            return UNSETTLED
        origins = {row.origin for row in earlier}
        one = documents and len(origins) == 1 and not self.links.missing
        if not same and line.period:
            return Verdict(origin=origins.pop()) if one else AS_WRITTEN
        if same or one:
            return Verdict(pieces=_spread(same or earlier, line.amount, line.heat), basis=Basis.TAKEN_BACK.value)
        return self._undated(line)

    @cached_property
    def _reversed(self) -> set[str]:
        """The supply points from which this document takes something back."""
        return {self.bill.code(position) for position in self.heats if self.bill.amounts[position] < 0}

    @cached_property
    def _signs(self) -> set[bool]:
        return {heat > 0 for heat in self.heats.values() if heat}

    def _with_nothing_before(self, line: _Line, price: Decimal) -> Verdict:
        adjusts = self.links.named or self.bill.invoice.type in DEBIT_NOTES
        paired = len(self._signs) == 2
        if (adjusts and price < DIFFERENCE_OF_PRICES) or (
            speaks_of_price(self.bill.lines[line.position]) and not paired
        ):
            return UNSETTLED
        return self._undated(line) if line.amount < 0 and not line.period else AS_WRITTEN

    def _undated(self, line: _Line) -> Verdict:
        """The period of the other lines is seldom that of the heat taken back."""
        rule = self.bill.rules[line.position]
        guessed = rule and rule.undated == LineRule.Undated.ELSEWHERE and (self.bill.own_period or self.links.period)
        return UNSETTLED if guessed else AS_WRITTEN


def _undone(row: Supplied, amount: Decimal) -> Supplied:
    return row._replace(
        reversal=not row.reversal,
        heat_kwh=-row.heat_kwh,
        energy_eur=-row.energy_eur,
        amount_eur=-amount,
        repeated_kwh=-row.repeated_kwh,
    )


def _spread(rows: Rows, amount: Decimal, heat: Decimal) -> list[Supplied]:
    """Over the months of `rows`, in proportion to their heat. A difference of price is no document's heat."""
    weights = [int(row.heat_kwh.scaleb(12)) for row in rows]
    figures = zip(rows, split(amount, weights, 2), split(heat, weights, 3), strict=True)
    return [
        row._replace(
            origin=row.origin if heat else LOOSE,
            reversal=amount < 0,
            heat_kwh=kwh,
            energy_eur=euros,
            amount_eur=euros,
            repeated_kwh=ZERO,
        )
        for row, euros, kwh in figures
    ]


def _in_turn(rows: Rows, lines: Sequence[_Line]) -> Iterator[list[Supplied]]:
    """Each line's share of the rows, which their amounts use up exactly."""
    queue = sorted(rows, key=lambda row: row.first_day, reverse=True)
    for line in lines:
        pieces, wanted = [], -line.amount
        while wanted:
            row = queue.pop()
            if row.energy_eur > wanted:
                heat = (row.heat_kwh * wanted / row.energy_eur).quantize(WH, context=WIDE)
                queue.append(row._replace(heat_kwh=row.heat_kwh - heat, energy_eur=row.energy_eur - wanted))
                row = row._replace(heat_kwh=heat, energy_eur=wanted, repeated_kwh=ZERO)
            pieces.append(_undone(row, row.energy_eur))
            wanted -= row.energy_eur
        yield pieces
