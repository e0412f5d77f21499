"""What has been sealed and filed."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from django.utils.translation import gettext_lazy

from registers.files.store import kept_file
from reporting.prior.comparison import same_as_filed
from reporting.prior.models import PriorFiling
from reporting.prior.queries import prior_filing
from reporting.seals.models import Filing, Submission, deadline

State = Literal["filed", "filed_late", "sealed", "awaited", "overdue"]
_STATES = {
    "filed": (gettext_lazy("inviata"), "good"),
    "filed_late": (gettext_lazy("inviata in ritardo"), "warn"),
    "sealed": (gettext_lazy("sigillata, da inviare"), "neutral"),
    "awaited": (gettext_lazy("attesa"), "neutral"),
    "overdue": (gettext_lazy("in ritardo"), "bad"),
}


class Sealed(NamedTuple):
    submission: Submission
    filing: Filing | None


@dataclass(frozen=True)
class Standing:
    """Where an operator's submission for a year stands on a day."""

    year: int
    today: date
    versions: list[Sealed]  # the latest first
    prior: PriorFiling | None = None  # what was filed before the operator kept this register

    @property
    def latest(self) -> Submission | None:
        return self.versions[0].submission if self.versions else None

    @property
    def deadline(self) -> date:
        return deadline(self.year)

    @property
    def days_left(self) -> int:
        return (self.deadline - self.today).days

    @property
    def first_filing(self) -> Filing | PriorFiling | None:
        """The one that meets the deadline or misses it: a rectification may follow at any time."""
        filings = [filing for filing in (self.prior, *(version.filing for version in self.versions)) if filing]
        return min(filings, key=lambda filing: filing.filed_on, default=None)

    @property
    def nothing_to_send(self) -> bool:
        """The latest version was sent, or it only repeats what had been filed before."""
        latest, prior = self.latest, self.prior
        if latest is None or prior is None:
            return bool(self.versions[0].filing if latest else prior)
        figures = ((getattr(prior, name), getattr(latest, name)) for name in ("revenue_eur", "cap_eur", "heat_mwh"))
        repeated = not latest.number and all(same_as_filed(*pair) for pair in figures)
        return repeated or self.versions[0].filing is not None

    @property
    def state(self) -> State:
        if filing := self.first_filing:
            return "filed" if filing.filed_on <= self.deadline else "filed_late"
        return "overdue" if self.days_left < 0 else "sealed" if self.versions else "awaited"

    @property
    def label(self) -> str:
        return str(_STATES[self.state][0])

    @property
    def tone(self) -> str:
        return _STATES[self.state][1]


def latest_submission(operator: str, year: int) -> Submission | None:
    return Submission.objects.of(operator).filter(year=year).select_related("entry").order_by("-number").first()


def latest_submissions(operator: str) -> dict[int, Submission]:
    """By year, for every sealed year."""
    return {row.year: row for row in Submission.objects.of(operator).order_by("year", "-number").distinct("year")}


def sealed_versions(year: int, operator: str | None = None) -> dict[str, list[Sealed]]:
    """By operator, the latest first; of one operator or of all, in two queries."""
    wanted = {"year": year} if operator is None else {"year": year, "operator": operator}
    filings = {(row.operator_id, row.number): row for row in Filing.objects.filter(**wanted).order_by("id")}
    versions: dict[str, list[Sealed]] = {}
    for row in Submission.objects.filter(**wanted).select_related("entry").order_by("-number"):
        filing = filings.get((row.operator_id, row.number))
        versions.setdefault(str(row.operator_id), []).append(
            Sealed(row, None if filing and filing.withdrawn else filing)
        )
    return versions


def standing(operator: str, year: int, today: date) -> Standing:
    return Standing(year, today, sealed_versions(year, operator).get(operator, []), prior_filing(operator, year))


def sealed_file(submission: Submission, format: str) -> Path:
    """Refuses a file that is no longer the one that was sealed."""
    return kept_file(submission.sha256_of(format), submission.file_name(format))
