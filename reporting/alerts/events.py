"""What there is to tell about an operator on a day. An event keeps its key for as long as it is the same event."""

import hashlib
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.formats import euro, month_name
from registers.months import iso_month
from registers.pages.parameters import link
from reporting.alerts.models import Kind
from reporting.forecast.estimates import Scenario
from reporting.forecast.queries import forecast_year
from reporting.home.glance import due
from reporting.home.todo import DEADLINE_NEAR_DAYS, filing_task
from reporting.prior.queries import prior_filing
from reporting.seals.queries import latest_submissions, standing
from reporting.submissions.differences import differences
from reporting.year.remedies import remedy_url
from tariffs.results.years import stored_results, stored_year, years_with_rules

GRACE = timedelta(days=15)  # after a month's end, to read the meters
REMINDERS = (-1, 7, DEADLINE_NEAR_DAYS)  # days left


class Event(NamedTuple):
    key: str
    text: str
    url: str


def _open_years(vat: str, today: date) -> list[int]:
    """This one and, if the operator keeps it here and has neither sealed nor filed it, the last.

    Also on provisional rules: a year's figures are due before its deliberation is entered.
    """
    years = (
        [today.year - 1]
        if stored_results(vat, today.year - 1).exists() and not prior_filing(vat, today.year - 1)
        else []
    )
    first = min(years_with_rules(), default=date.max.year)
    return sorted(year for year in {*years, today.year}.difference(latest_submissions(vat)) if year >= first)


def _forecasts(vat: str, today: date) -> Iterator[Event]:
    for year in _open_years(vat, today):
        forecast = forecast_year(vat, year, Scenario())
        if amount := forecast.passes_cap_by_eur:
            text = _("Con le ipotesi predefinite il %(year)s chiude oltre il vincolo di %(amount)s.")
            text %= {"year": year, "amount": euro(amount)}
            if not forecast.verdict.is_over:
                text += " " + _("Dipende anche da valori di mercato non ancora noti.")
            if last := forecast.summary.rules.provisional_from:
                text += " " + _("Le regole sono provvisorie: valgono quelle del %(year)s.") % {"year": last}
            yield Event(str(year), text, link("forecast", vat, year))


def _sealed_years(vat: str, today: date) -> Iterator[Event]:
    for year, sealed in latest_submissions(vat).items():
        if found := differences(sealed, stored_year(vat, year)):
            figures = [(row.code, row.network, row.now) for row in found if row.code != "months_sha256"]
            state = hashlib.sha256(repr(figures).encode())
            text = _("Un valore registrato dopo il sigillo cambia il %(year)s: valuta una rettifica.") % {"year": year}
            yield Event(f"{year} {sealed.number} {state.hexdigest()}", text, link("closing", vat, year))


def _missing_months(vat: str, today: date) -> Iterator[Event]:
    for year in _open_years(vat, today):
        gaps = due(stored_year(vat, year).summary.gaps, today - GRACE)
        for month, gap in sorted({g.month: g for g in reversed(gaps) if g.kind == "volume" and g.month}.items()):
            text = _("Mancano calore e ricavi di %(month)s.") % {"month": month_name(month)}
            yield Event(iso_month(month), text, remedy_url(vat, year, gap))


def _deadlines(vat: str, today: date) -> Iterator[Event]:
    owed = standing(vat, today.year - 1, today)
    reminder = next((days for days in REMINDERS if owed.days_left <= days), None)
    if reminder is None or owed.first_filing or not stored_results(vat, owed.year).exists():
        return
    if stored_year(vat, owed.year).summary.in_scope and (task := filing_task(vat, owed)):
        yield Event(f"{owed.year} {reminder}", f"{task.title}. {task.text}", task.url)


EVENTS: dict[str, Callable[[str, date], Iterator[Event]]] = {
    Kind.FORECAST: _forecasts,
    Kind.SEALED: _sealed_years,
    Kind.MISSING: _missing_months,
    Kind.DEADLINE: _deadlines,
}
