"""Where today's register departs from a sealed version, which itself never changes."""

import json
from collections.abc import Collection, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from registers.formats import NOTHING, euro, number, signed_euro
from registers.refusals import Refused
from reporting.excess.sums import YearSums, sums_by_year
from reporting.exports.figures import HEAT_PLACES
from reporting.exports.tables import Figure, Plain, Value
from reporting.seals.models import Submission
from reporting.seals.queries import latest_submission, latest_submissions, sealed_file
from reporting.submissions.columns import columns_by_key, value_of
from reporting.submissions.draft import draft_of
from tariffs.method.arithmetic import CENT_PLACES
from tariffs.results.kept import KeptWhenSettled, Present
from tariffs.results.years import Year, stored_year


class Difference(NamedTuple):
    code: str  # a column of `Submission`, or with a network its key in the JSON file
    label: str
    sealed: Plain
    now: Plain
    places: int | None = None
    network: str = ""
    month: str = ""

    @property
    def cells(self) -> list[Value]:
        """Sealed and now, for a table."""
        return [Figure(side, self.places) if isinstance(side, Decimal) else side for side in (self.sealed, self.now)]

    @property
    def shown(self) -> tuple[str, str, str]:
        """Sealed, now, and the change."""
        change = ""
        if isinstance(self.sealed, Decimal) and isinstance(self.now, Decimal):
            change = ("+" if self.now > self.sealed else "") + self._text(self.now - self.sealed)
        return self._text(self.sealed), self._text(self.now), change

    def _text(self, value: Plain) -> str:
        if isinstance(value, bool):
            return _("sì") if value else _("no")
        return number(value, self.places) if isinstance(value, Decimal) else str(value or NOTHING)


_DIFFERENCES: KeptWhenSettled[list[Difference]] = KeptWhenSettled(128)
_PLACES = {
    "operator_name": None,
    "in_scope": None,
    "safeguard": None,
    "revenue_eur": CENT_PLACES,
    "cap_eur": CENT_PLACES,
    "deductions_eur": CENT_PLACES,
    "heat_mwh": HEAT_PLACES,
    "invoiced_heat_mwh": HEAT_PLACES,
    "invoiced_revenue_eur": CENT_PLACES,
}


def differences(sealed: Submission, year: Year, *, by_month: bool = False) -> list[Difference]:
    """Empty while the sealed version still holds. `by_month` reads its JSON file, to name the months that moved."""
    now, months = draft_of(year)
    found = [] if year.summary.complete else [Difference("complete", _("Anno completo"), True, False)]
    for name, places in _PLACES.items():
        if getattr(sealed, name) != getattr(now, name):
            label = str(Submission.field(name).verbose_name)
            found.append(
                Difference(name, label[0].upper() + label[1:], getattr(sealed, name), getattr(now, name), places)
            )
    found += _between(sealed.networks, now.networks)
    if sealed.months_sha256 != now.months_sha256:
        if by_month:
            with suppress(Refused):  # a damaged file must not bar the way to a rectification; `verify` reports it
                found += _between(json.loads(sealed_file(sealed, "json").read_bytes())["months"], months)
        if not found:
            found.append(Difference("months_sha256", _("Ripartizione tra i mesi"), None, _("cambiata")))
    return found


def years_with_other_totals(operator: str, only: Collection[int] | None = None) -> set[int]:
    """The sealed years whose regime or totals have moved. Coarser than `differences`, but quick for all at once."""
    sealed_years = {year: row for year, row in latest_submissions(operator).items() if only is None or year in only}
    sums = sums_by_year(operator, sealed_years) if sealed_years else {}
    return {year for year, sealed in sealed_years.items() if year not in sums or not _adds_up(sealed, sums[year])}


def kept_differences(present: Present, sealed: Submission) -> list[Difference]:
    """From the stored results, for pages."""

    def work() -> list[Difference]:
        return differences(sealed, stored_year(present.operator, sealed.year))

    return _DIFFERENCES.get(present, sealed.pk, work, years=[sealed.year])


def drift_by_year(operator: str, sealed: dict[int, Submission], present: Present | None = None) -> dict[int, list[str]]:
    """The sealed years that have moved, in any figure, each with its changes in a few words."""
    present = present or Present.of(operator)
    moved = {year: kept_differences(present, version) for year, version in sealed.items()}
    return {year: _in_short(found) for year, found in moved.items() if found}


def _in_short(found: list[Difference]) -> list[str]:
    first = found[0]
    if first.code == "complete":  # its cap is partial or unknown, and no amount can be put on the change
        return [_("L’anno non è più completo."), *_in_euros([row for row in found if row.code != "cap_eur"])]
    return _in_euros(found) or [" · ".join(filter(None, (first.network, first.label)))]


def _in_euros(found: list[Difference]) -> list[str]:
    return [
        f"{change.label.removesuffix(' (€)')}: {signed_euro(Decimal(change.now or 0) - Decimal(change.sealed or 0))}"  # type: ignore[arg-type]
        for change in found
        if change.code.endswith("_eur")
    ]


def invoiced_drift(year: Year) -> list[str]:
    """Allocations keep no history, so the invoices of a sealed year can be compared only with today's."""
    sealed = latest_submission(year.operator, year.summary.year)
    if sealed is None:
        return []
    now = draft_of(year).submission
    if now.invoiced_revenue_eur != sealed.invoiced_revenue_eur:
        sentence = _("le fatture collegate sono cambiate dopo il sigillo: valevano %(sealed)s, oggi %(now)s.")
        return [sentence % {"sealed": euro(sealed.invoiced_revenue_eur), "now": euro(now.invoiced_revenue_eur)}]
    if now.invoiced_heat_mwh != sealed.invoiced_heat_mwh:
        sentence = _("il calore delle fatture è cambiato dopo il sigillo: era %(sealed)s MWh, oggi %(now)s MWh.")
        before, after = (number(side.invoiced_heat_mwh, HEAT_PLACES) for side in (sealed, now))
        return [sentence % {"sealed": before, "now": after}]
    return []


def _adds_up(sealed: Submission, now: YearSums) -> bool:
    if (sealed.safeguard, sealed.revenue_eur, sealed.heat_mwh) != (now.safeguard, now.revenue_eur, now.heat_mwh):
        return False
    if sealed.safeguard:
        return sum(Decimal(network["R_conventional"] or 0) for network in sealed.networks) == now.conventional_eur
    return sealed.cap_eur == now.cap_eur


def _between(sealed: list[dict[str, Any]], now: list[dict[str, Any]]) -> Iterator[Difference]:
    before, after = ({(row["network"], row.get("month", "")): row for row in rows} for rows in (sealed, now))
    columns = {key: column for key, column in columns_by_key().items() if key not in ("network", "month")}
    for place in sorted(before.keys() | after.keys()):
        old, new = before.get(place, {}), after.get(place, {})
        for key, column in columns.items():
            if old.get(key) != new.get(key):
                values = value_of(column, old.get(key)), value_of(column, new.get(key))
                yield Difference(key, column.label, *values, column.places, *place)
