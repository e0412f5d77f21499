"""The energy lines that cannot be taken as written, as far as their own document shows."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from registers.doubts.ranges import HEAT_PRICE
from registers.invoices.allocation import periods
from registers.invoices.allocation.bills import ENERGY, WH, WIDE, Bill
from registers.invoices.allocation.history import ZERO, Supplied
from registers.invoices.allocation.models import Basis, Reason
from registers.invoices.allocation.periods import Period
from registers.invoices.issued.models import LineDecision
from registers.invoices.mapping.likeness import words
from registers.invoices.reading.documents import Line

ADVANCES, DEBIT_NOTES = frozenset({"TD02", "TD03"}), frozenset({"TD05", "TD09"})

_REPRICING = re.compile(r"ricalcol|conguagl|adeguament|rettific|aggiornament|differenz|revision|variazion")
_PRICE = re.compile(r"prezz|tariff|corrispettiv")
_ADVANCE = re.compile(r"accont|anticip")
_MEASURE = re.compile(r"([0-9]{1,13})(?:([.,])([0-9]{1,8}))?\s*([^\W\d]{2,10})?")
_ONE_EITHER_WAY = (Decimal(1), Decimal(-1))
_NOT_THIS_PERIOD = re.compile("lett|prec|annu|anno|prog|cumul")


class Verdict(NamedTuple):
    """How to deal a line, where that is not as it is written."""

    reason: str = ""  # it is set aside
    heat_kwh: Decimal | None = None  # in place of its quantity
    period: Period | None = None
    pieces: Sequence[Supplied] = ()  # its months, kWh and euros, taken from earlier documents
    basis: str = ""
    origin: int | None = None  # the invoice that it takes heat back from


Verdicts = dict[int, Verdict]  # by a line's position

AS_WRITTEN = Verdict()
INFORMATIVE, UNSETTLED = Verdict(Reason.INFORMATIVE.value), Verdict(Reason.UNSETTLED.value)


def own_verdicts(bill: Bill, decisions: Mapping[int, LineDecision]) -> tuple[Verdicts, dict[int, Decimal | None]]:
    """With them, the kWh of each energy line still open: zero where it gives none, None in a unit that is not known."""
    verdicts: Verdicts = {}
    heats: dict[int, Decimal | None] = {}
    for position in bill.energy:
        line, sign = bill.lines[position], -1 if bill.amounts[position] < 0 else 1
        if decision := decisions.get(position):
            basis = Basis.DECIDED.value
            verdicts[position] = Verdict(heat_kwh=sign * decision.heat_kwh, period=decision.period, basis=basis)
            continue
        heats[position] = heat = written_heat(bill, line)
        one_piece = _is_one_piece(line, heat)
        if (one_piece or gives_no_heat(line, heat)) and _is_lump(line) and (beside := _heat_beside(bill, line)):
            heats[position] = sign * beside
            verdicts[position] = Verdict(heat_kwh=sign * beside)
        elif one_piece:
            heats[position], verdicts[position] = ZERO, Verdict(heat_kwh=ZERO)
    if not all(bill.amounts):
        _judge_free_lines(bill, verdicts, heats)
    return verdicts, heats


def written_heat(bill: Bill, line: Line) -> Decimal | None:
    if not Decimal(line.quantity or 0):
        return ZERO
    return None if bill.rulebook.kwh_in(line.unit) is None else bill.quantity(line, energy=True)[0]


def _is_lump(line: Line) -> bool:
    return abs(Decimal(line.quantity or 0)) in (0, 1)


def _is_one_piece(line: Line, heat: Decimal | None) -> bool:
    """A lump sum written as one kWh, by a system that needs a quantity and keeps the article's unit."""
    return heat in _ONE_EITHER_WAY and abs(Decimal(line.amount)) * 1000 > HEAT_PRICE.most


def gives_no_heat(line: Line, heat: Decimal | None) -> bool:
    """No quantity, or one «piece»."""
    return not heat and (heat is not None or _is_lump(line))


def _heat_beside(bill: Bill, line: Line) -> Decimal | None:
    """From the one code of the line that is a measure of energy: `KWH 1000`, or `CONSUMO 1000 kWh`."""
    found = set()
    for field, label, text in line.tags:
        if field == "data" and not _NOT_THIS_PERIOD.search(label.lower()) and (match := _MEASURE.fullmatch(text)):
            whole, _mark, decimals, unit = match.groups("")
            factors = (bill.rulebook.kwh_in(word) for word in ([unit] if unit else (label, *words(label))) if word)
            if factor := next(filter(None, factors), None):
                if len(decimals) == 3 and int(whole) and len(whole) <= 3:
                    return None  # 1.250 reads two ways
                found.add((Decimal(f"{whole}.{decimals}") * factor).quantize(WH, context=WIDE))
    return found.pop() if len(found) == 1 else None


def _judge_free_lines(bill: Bill, verdicts: Verdicts, heats: dict[int, Decimal | None]) -> None:
    """A line of no amount mostly repeats what the paid ones say. Its kWh count only where nothing else gives any."""
    paid: dict[str, list[Decimal]] = defaultdict(list)
    free: dict[str, list[int]] = defaultdict(list)
    for position, amount in enumerate(bill.amounts):
        if amount:
            if heat := heats.get(position):
                paid[bill.code(position)].append(heat)
        elif _measures_nothing(bill, position):
            verdicts.setdefault(position, INFORMATIVE)
        elif position in heats or not bill.rules[position]:
            free[bill.code(position)].append(position)
    for code, positions in free.items():
        charged = paid[code] if code else [heat for some in paid.values() for heat in some]
        repeats = {*charged, sum(charged), sum(heat for heat in charged if heat > 0)} if charged else set()
        days = [periods.period(bill.lines[position].first_day, bill.lines[position].last_day) for position in positions]
        apart = len(set(days)) == len(days)
        for position in positions:
            if written_heat(bill, bill.lines[position]) in repeats:
                verdicts[position] = INFORMATIVE
            elif heats.get(position) and (charged or not apart):
                verdicts[position] = Verdict(Reason.FREE_HEAT.value)
    for position in verdicts:
        if verdicts[position].reason:
            heats.pop(position, None)


def _measures_nothing(bill: Bill, position: int) -> bool:
    """A free line of another kind keeps its quantity, which a contract may count."""
    line, rule = bill.lines[position], bill.rules[position]
    if not Decimal(line.quantity or 0):
        return True
    return not bill.rulebook.kwh_in(line.unit) and (rule is None or (rule.kind == ENERGY and _is_lump(line)))


@lru_cache(maxsize=4096)
def speaks_of_adjusting(description: str) -> bool:
    return bool(_REPRICING.search(description.lower()))


def speaks_of_price(line: Line) -> bool:
    return speaks_of_adjusting(line.description) and bool(_PRICE.search(line.description.lower()))


def without_heat(bill: Bill, line: Line) -> Verdict:
    """In a document that gives no kWh at all, a charge for energy is revenue alone only if something says why."""
    explained = (
        bill.invoice.type in ADVANCES | DEBIT_NOTES
        or (written_heat(bill, line) == 0 and line.quantity)  # zero, or in a unit that a rule says is no heat
        or _ADVANCE.search(line.description.lower())
        or speaks_of_price(line)
    )
    return AS_WRITTEN if explained else Verdict(Reason.NO_QUANTITY.value)
