"""Whether any invoice is missing. The register cannot see what it was never given, so it looks for the holes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import Sum
from django.utils.translation import gettext as _

from registers.formats import euro, number
from registers.invoices.allocation.index import Listing
from registers.invoices.allocation.models import Bucket, Outcome, Reason
from registers.invoices.allocation.notices import unmatched
from registers.invoices.allocation.settling import namesakes
from registers.invoices.reconciliation.absences import Absence, absences
from registers.invoices.reconciliation.bridge import NOT_ISSUED, excluded_by_decision
from registers.invoices.reconciliation.cells import cells_of
from registers.invoices.reconciliation.models import ControlTotal, NumberRange
from registers.invoices.reconciliation.series import Issued, Series, Skip, series_of
from registers.invoices.storing.queries import population
from registers.months import iso_month

MOST_LISTED = 200  # gaps in the JSON; the findings count them all
_MOST_NAMED = 8
_ZERO = Decimal(0)


class Gap(NamedTuple):
    series: str
    year: int  # of issue: December's heat is invoiced in the year after
    first: int
    last: int
    estimate_eur: Decimal | None  # at the series' mean; None where more numbers are missing than present
    note: str = ""  # the operator's explanation

    @property
    def size(self) -> int:
        return self.last - self.first + 1

    @property
    def numbers(self) -> str:
        return str(self.first) if self.size == 1 else f"{self.first}–{self.last}"


class MissingMonth(NamedTuple):
    network: str
    month: date
    points: int
    estimate_eur: Decimal


class Control(NamedTuple):
    total: ControlTotal
    found_eur: Decimal  # what the register holds, on the same basis

    @property
    def difference_eur(self) -> Decimal:
        """What the register lacks."""
        return self.total.amount_eur - (self.total.other_eur or 0) - self.found_eur


class Finding(NamedTuple):
    code: str
    text: str  # never a customer's name or code
    amount_eur: Decimal | None


@dataclass
class Completeness:
    gaps: list[Gap] = field(default_factory=list)
    absences: Sequence[Absence] = ()
    controls: list[Control] = field(default_factory=list)
    notices: int = 0  # rejections that fit no stored invoice, of whatever year

    @property
    def open_gaps(self) -> list[Gap]:
        return [gap for gap in self.gaps if not gap.note]

    @property
    def missing(self) -> list[MissingMonth]:
        months = ((key, list(alike)) for key, alike in groupby(self.absences, key=lambda absence: absence[:2]))
        return [
            MissingMonth(network, month, len(alike), sum((absence.estimate_eur for absence in alike), _ZERO))
            for (month, network), alike in months
        ]

    def findings(self) -> list[Finding]:
        """What is still open, the exact amounts first."""
        found = [*_about_controls(self.controls), *_about_gaps(self.open_gaps), *_about_months(self.missing)]
        if self.notices:
            text = _("Notifiche di scarto che non trovano la loro fattura, che potrebbe contare nei ricavi: %(count)s.")
            found.append(Finding("notices", text % {"count": number(self.notices)}, None))
        return found

    def as_json(self) -> dict[str, Any]:
        return {
            "findings": [{**found._asdict(), "amount_eur": _money(found.amount_eur)} for found in self.findings()],
            "gap_count": len(self.gaps),
            "gaps": [
                {**gap._asdict(), "count": gap.size, "estimate_eur": _money(gap.estimate_eur)}
                for gap in sorted(self.gaps, key=lambda gap: bool(gap.note))[:MOST_LISTED]
            ],
            "missing_months": [
                {**row._asdict(), "month": iso_month(row.month), "estimate_eur": _money(row.estimate_eur)}
                for row in self.missing
            ],
            "controls": [
                {
                    "basis": control.total.basis,
                    "source": control.total.source,
                    "declared_eur": _money(control.total.amount_eur),
                    "other_eur": _money(control.total.other_eur or _ZERO),
                    "found_eur": _money(control.found_eur),
                    "difference_eur": _money(control.difference_eur),
                }
                for control in self.controls
            ],
        }


def _money(amount: Decimal | None) -> str | None:
    return None if amount is None else f"{amount + 0:.2f}"


def completeness(operator: str, year: int) -> Completeness:
    """As of now."""
    totals = ControlTotal.objects.current(operator).filter(year=year).order_by("-basis")
    found = Completeness(controls=[Control(total, _held(operator, total)) for total in totals])
    # Every allocation writes its invoices' listings anew, so the last of them tells whether anything has moved.
    if state := Listing.objects.filter(operator=operator).order_by("-id").values_list("id", "invoice__salt").first():
        found.gaps, found.absences = list(_gaps(operator, year, state)), _absences(operator, year, state)
        found.notices = len(unmatched(operator)) if _series(operator, year, state) else 0
    return found


@lru_cache(maxsize=16)
def _absences(operator: str, year: int, _state: object) -> Sequence[Absence]:
    return absences(operator, year)


@lru_cache(maxsize=48)
def _series(operator: str, year: int, _state: object) -> dict[str, Series]:
    return series_of(map(Issued._make, population(operator, year).values_list(*Issued._fields).iterator()), year)


def _gaps(operator: str, year: int, state: object) -> Iterator[Gap]:
    """Those of the year, and those of the next that lie among invoices for this year's heat."""
    ranges = list(NumberRange.objects.current(operator).filter(year__in=(year, year + 1)).order_by("first"))
    for issued in (year, year + 1):
        for name, series in _series(operator, issued, state).items():
            earlier = _series(operator, issued - 1, state).get(name) if series.first > 1 else None
            start = earlier.last + 1 if earlier and earlier.last < series.first else 1
            skips = [Skip(start, series.first - 1, series.opening_supply)] * (start < series.first) + series.skips
            comparable = sum(skip.last - skip.first + 1 for skip in skips) <= series.count
            notes = [row for row in ranges if (row.year, row.series) == (issued, name)]
            for skip in skips:
                if issued == year or (skip.supplied_from and skip.supplied_from.year <= year):
                    for first, last, note in _explained(skip, notes):
                        estimate = round(series.mean_eur * (last - first + 1), 2) if comparable else None
                        yield Gap(name, issued, first, last, estimate, note)


def _explained(skip: Skip, ranges: Sequence[NumberRange]) -> Iterator[tuple[int, int, str]]:
    first = skip.first
    for row in ranges:
        if row.last >= first and max(row.first, first) <= skip.last:
            if row.first > first:
                yield first, row.first - 1, ""
            yield max(first, row.first), min(row.last, skip.last), row.note
            first = row.last + 1
    if first <= skip.last:
        yield first, skip.last, ""


def _held(operator: str, total: ControlTotal) -> Decimal:
    if total.basis == ControlTotal.Basis.ACCOUNTS:  # excluded networks too, which may have invoices alone
        cells = cells_of(operator, total.year)
        amounts = (cell.invoiced_eur if cell.revenue_eur is None else cell.revenue_eur for cell in cells)
        return sum(filter(None, amounts), _ZERO)
    issued = Bucket.objects.filter(operator=operator, issued=total.year).exclude(reason__in=(*NOT_ISSUED, Reason.TWIN))
    # An invoice excluded by a decision is in the VAT ledger all the same, unless it only repeats another.
    excluded = excluded_by_decision(issued.filter(reason=Reason.DECISION))
    counted = Listing.objects.filter(invoice__in=namesakes(operator, excluded), standing=Outcome.ALLOCATED)
    rivals = {listing.invoice.identity for listing in counted.select_related("invoice")}
    repeats = sum(amount for row, amount in excluded.items() if row.format == "table" or row.identity in rivals)
    return (issued.aggregate(total=Sum("amount_eur"))["total"] or _ZERO) - repeats


def _about_controls(controls: Sequence[Control]) -> Iterator[Finding]:
    for control in controls:
        if difference := control.difference_eur:
            if difference > 0:
                text = _("Al registro mancano %(difference)s rispetto al totale di controllo (%(source)s).")
            else:
                text = _("Il registro ha %(difference)s in più del totale di controllo (%(source)s).")
            yield Finding(
                "control", text % {"difference": euro(abs(difference)), "source": control.total.source}, difference
            )


def _about_gaps(gaps: Sequence[Gap]) -> Iterator[Finding]:
    for (year, series), some in groupby(gaps, key=lambda gap: (gap.year, gap.series)):
        alike = list(some)
        named = ", ".join([*(gap.numbers for gap in alike[:_MOST_NAMED]), *["…"] * (len(alike) > _MOST_NAMED)])
        values = {"year": year, "series": series, "count": number(sum(gap.size for gap in alike)), "numbers": named}
        if series:
            text = _("Numeri di fattura mancanti nella serie %(series)s del %(year)s: %(count)s (n. %(numbers)s).")
        else:
            text = _("Numeri di fattura mancanti nel %(year)s: %(count)s (n. %(numbers)s).")
        estimate = None if alike[0].estimate_eur is None else sum((gap.estimate_eur or _ZERO for gap in alike), _ZERO)
        worth = _("All’importo medio della serie varrebbero circa %(amount)s.") % {"amount": euro(estimate or _ZERO)}
        yield Finding("gaps", f"{text % values} {worth}" if estimate else text % values, estimate)


def _about_months(missing: Sequence[MissingMonth]) -> Iterator[Finding]:
    networks: dict[str, list[MissingMonth]] = defaultdict(list)
    for row in missing:
        networks[row.network].append(row)
    text = _(
        "Nella rete %(network)s alcune utenze non hanno fatture per %(months)s: "
        "circa %(amount)s, stimati dai loro mesi vicini."
    )
    for network, rows in sorted(networks.items()):
        months = ", ".join(f"{iso_month(row.month)} ({number(row.points)})" for row in rows)
        estimate = sum((row.estimate_eur for row in rows), _ZERO)
        yield Finding("months", text % {"network": network, "months": months, "amount": euro(estimate)}, estimate)
