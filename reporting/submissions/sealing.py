"""Reviews a year and seals it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.invoices.reconciliation.bridge import bridge
from registers.ledger import canonical, chain
from registers.ledger.position import Position
from registers.recording import record
from registers.refusals import Problem, Refused
from reporting.disclosure.content import invoices_json_of
from reporting.exports.departures_json import departures_json
from reporting.exports.provenance import receipt_of
from reporting.prior.comparison import is_rectified
from reporting.prior.queries import prior_filing
from reporting.seals.models import Submission
from reporting.seals.queries import latest_submission
from reporting.submissions.checklist import checklist
from reporting.submissions.checks import Check
from reporting.submissions.content import declarant_json
from reporting.submissions.differences import Difference, differences
from reporting.submissions.draft import Draft, draft_of
from reporting.submissions.inspection import Inspection, inspect
from reporting.submissions.restating import restated
from tariffs.results.years import ComputedYear, compute_year


@dataclass(frozen=True)
class Review:
    """What sealing now would hold, and what stands in its way."""

    year: ComputedYear
    previous: Submission | None
    draft: Draft
    checks: list[Check]
    disclosures: dict[str, Any] = field(default_factory=dict)

    @property
    def number(self) -> int:
        return self.draft.submission.number

    @property
    def digest(self) -> str:
        """Changes with anything that the manager was shown, and with nothing else. It differs between languages."""
        shown = [[check.code, check.state, check.text, *(item.text for item in check.items)] for check in self.checks]
        return canonical.digest(
            canonical.encode({**self.draft.submission.values(), "checks": shown, **self.disclosures})
        )

    @cached_property
    def changes(self) -> list[Difference]:
        """Since the previous version: the figures or, if none has moved, the disclosures."""
        if self.previous is None:
            return []
        moved = differences(self.previous, self.year, by_month=True)
        return moved or restated(self.previous, {**self.disclosures, "declarant": declarant_json(self.year)})

    @property
    def blocking(self) -> list[Check]:
        return [check for check in self.checks if check.state == "blocking"]

    @property
    def to_acknowledge(self) -> list[Check]:
        return [check for check in self.checks if check.state == "acknowledge"]


def review(operator: str, year: int) -> Review:
    """From the facts, never from the stored results, which may be behind."""
    computed = compute_year(Position.at(operator), year, provisional=True)
    return review_of(computed, departures_json(computed), inspect(computed))


def review_of(year: ComputedYear, departures: dict[str, Any], inspection: Inspection) -> Review:
    previous, draft = (
        latest_submission(year.operator, year.summary.year),
        draft_of(year, inspection.background.invoiced),
    )
    draft.submission.number = previous.number + 1 if previous else _first_number(year)
    steps = bridge(year.operator, year.summary.year, inspection.cells)
    disclosures = {**departures, **invoices_json_of(steps, inspection.completeness)}
    return Review(year, previous, draft, checklist(year, disclosures, inspection), disclosures)


def _first_number(year: ComputedYear) -> int:
    """What was filed before the register was kept is the original, so other figures are its first rectification."""
    filed = prior_filing(year.operator, year.summary.year)
    return 1 if filed and is_rectified(filed, year.summary) else 0


@transaction.atomic
def seal(
    operator: str, year: int, *, author: str, reviewed: str | None = None, acknowledged: bool = False, reason: str = ""
) -> Submission:
    """The original, or the next rectification, which needs a reason.

    `reviewed` is the digest of the review that the manager saw; sent again, it returns the version that it sealed.
    Both chains stay locked from the first read to the commit, so an edit is either all in the seal or all after it.
    """
    from reporting.submissions.files import submission_files  # loads Typst and XlsxWriter

    reason = reason.strip()
    record([], author=author, reason=reason)  # refuses a reason that cannot be stored, before it is printed
    chain.lock(None, operator)
    for sealed in Submission.objects.of(operator).filter(year=year):
        if sealed.review_sha256 == reviewed:
            return sealed
    found = review(operator, year)
    if problems := _problems(found, reviewed, acknowledged, reason):
        raise Refused(problems)
    submission = found.draft.submission
    submission.review_sha256 = found.digest
    submission.acknowledged = [check.code for check in found.to_acknowledge]
    submission.receipt = receipt_of(found.year.position)
    with translation.override(settings.LANGUAGE_CODE):  # the Authority reads Italian
        files = submission_files(found.year, found.draft, found.previous, reason, timezone.now(), author)
    for format, content in files.items():
        setattr(submission, f"{format}_sha256", Upload(submission.file_name(format), content).store())
    record([submission], author=author, reason=reason, action="seal")
    return submission


def _problems(found: Review, reviewed: str | None, acknowledged: bool, reason: str) -> list[Problem]:
    if found.previous and not found.changes:
        return [Problem(_("L’anno è già sigillato con queste cifre: non c’è nulla da rettificare."))]
    if reviewed not in (None, found.digest):
        message = _("Il registro è cambiato mentre lo controllavi: rivedi le cifre e i controlli, poi sigilla.")
        return [Problem(message, code="stale")]
    problems = [
        Problem(f"{check.title}: {text}")
        for check in found.blocking
        for text in [item.text for item in check.items] or [check.text]
    ]
    if found.to_acknowledge and not acknowledged:
        titles = "; ".join(check.title for check in found.to_acknowledge)
        problems.append(
            Problem(_("Risolvi questi punti, oppure accettali: %(checks)s.") % {"checks": titles}, field="acknowledged")
        )
    if found.number and not reason:
        problems.append(Problem(_("Indica il motivo della rettifica."), field="reason", code="reason"))
    return problems
