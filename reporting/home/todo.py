"""What is left to do for a year, each item with the page that settles it."""

from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from reporting.home.glance import due
from tariffs.method.trace import Gap
from tariffs.results.wording import describe_gaps, describe_notices, month_ranges
from tariffs.results.years import Year

Urgency = Literal["bad", "warn", "neutral"]
_ORDER = ("bad", "warn", "neutral")


class Task(NamedTuple):
    code: str
    urgency: Urgency
    title: str
    text: str
    url: str


def things_to_do(year: Year, today: date) -> list[Task]:
    """The most urgent first."""
    tasks = [*_missing(year, today), *_notices(year)]
    return sorted(tasks, key=lambda task: _ORDER.index(task.urgency))


def _missing(year: Year, today: date) -> Iterator[Task]:
    by_kind: dict[str, list[Gap]] = {}
    for gap in due(year.summary.gaps, today):
        by_kind.setdefault(gap.kind, []).append(gap)
    for kind, gaps in by_kind.items():
        first = min(gaps, key=lambda gap: gap.month or date.min)
        url = reverse("home", args=[year.operator, year.summary.year])
        title = {"volume": _("Calore e ricavi da inserire"), "market": _("Valori di mercato mancanti")}
        yield Task(f"missing_{kind}", "warn", title.get(kind, _("Dati mancanti")), missing_text(first, gaps), url)


def missing_text(first: Gap, gaps: list[Gap]) -> str:
    """One sentence for gaps of one kind, however many."""
    subjects = list(dict.fromkeys(gap.subject for gap in gaps))
    values = {"months": month_ranges(gap.month for gap in gaps if gap.month), "count": len(subjects)}
    if first.kind == "market":
        return _("%(series)s per %(months)s.") % {**values, "series": ", ".join(subjects)}
    if first.kind == "volume":
        text = ngettext("%(months)s, per %(count)s rete.", "%(months)s, per %(count)s reti.", len(subjects))
        return text % values
    sentence = describe_gaps(gap for gap in gaps if gap[:3] == first[:3])[0].text
    others = len({gap[:3] for gap in gaps}) - 1
    more = ngettext("C’è %(count)s altro caso simile.", "Ci sono altri %(count)s casi simili.", others)
    return f"{sentence} {more % {'count': others}}" if others else sentence


def _notices(year: Year) -> Iterator[Task]:
    notices, vat, number = describe_notices(year.summary), year.operator, year.summary.year
    if "cmem_high" in notices:
        url = reverse("home", args=[vat, number])
        yield Task("cmem_high", "neutral", _("Prezzo del gas eccezionale"), notices["cmem_high"], url)
