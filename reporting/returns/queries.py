"""What has been received, as the regulator's pages and `receive` show it."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Subquery
from django.utils.translation import gettext as _

from registers.ledger.models import SHARED_CHAIN, Entry
from registers.masterdata.models import Territory
from reporting.returns import codec
from reporting.returns.causes import Cause, cause_of
from reporting.returns.models import Assessment, ReceivedReturn
from reporting.returns.recomputing import Lacking
from reporting.seals.models import Submission
from tariffs.estimate.verdict import Verdict
from tariffs.market.models import MarketValue
from tariffs.results.wording import describe_gaps
from tariffs.results.years import NoRules
from tariffs.rules.models import RuleFormula, RuleSet

_TONES = {"agrees": "good", "differs": "bad", "incomplete": "warn"}


@dataclass(frozen=True)
class Received:
    assessment: Assessment
    conflict: bool  # another file, or a version sealed here, gives the same year and number another content

    @property
    def file(self) -> ReceivedReturn:
        return self.assessment.received

    @property
    def figures(self) -> Submission:
        """As declared."""
        return self.file.figures

    @property
    def tone(self) -> str:
        return _TONES[self.assessment.status]

    @property
    def difference_eur(self) -> Decimal | None:
        """The declared cap less ours."""
        return None if self.assessment.cap_eur is None else self.figures.cap_eur - self.assessment.cap_eur

    @property
    def verdict(self) -> Verdict:
        """On our own figures, never on the declared ones."""
        ours = self.assessment
        revenue, cap = max(ours.revenue_eur, self.figures.revenue_eur), None if self.conflict else ours.cap_eur
        return Verdict.exact(revenue, cap, self.figures.deductions_eur, ours.in_scope)

    @property
    def causes(self) -> list[Cause]:
        return list(map(cause_of, self.assessment.differences))

    @property
    def missing(self) -> list[str]:
        lacking = codec.reader(Lacking)(self.assessment.lacking)
        return [
            *([str(NoRules(self.file.year))] if lacking.rules else []),
            *(_("Aggiungi il territorio «%(name)s».") % {"name": name} for name in lacking.territories),
            *(missing.text for missing in describe_gaps(lacking.values)),
        ]


def _latest(**filters: Any) -> QuerySet[Assessment]:
    of_files = {f"received__{name}": value for name, value in filters.items()}
    return (
        Assessment.objects.filter(**of_files)
        .select_related("received")
        .order_by("received_id", "-id")
        .distinct("received_id")
    )


def received_returns(**filters: Any) -> dict[tuple[str, int], list[Received]]:
    """By VAT number and year, filtered by `filer` or `year`. The one that counts is first: of the latest version, the
    first signed file, or else the first to arrive."""
    assessments = list(_latest(**filters))
    contents, jsons = defaultdict(set), defaultdict(set)
    for file in (assessment.received for assessment in assessments):
        contents[file.filer, file.year, file.number].add(file.content_sha256)
        jsons[file.filer, file.year, file.number].add(file.json_sha256)
    sealed_here = Submission.objects.filter(operator__in={filer for filer, _year, _number in contents})
    for *version, sha256 in sealed_here.values_list("operator", "year", "number", "json_sha256"):
        jsons[tuple(version)].add(sha256)  # type: ignore[index]
    found = defaultdict(list)
    for assessment in sorted(assessments, key=lambda one: (-one.received.number, not one.received.signed_by)):
        file = assessment.received
        version_key = (file.filer, file.year, file.number)
        found[file.filer, file.year].append(
            Received(assessment, len(contents[version_key]) > 1 or len(jsons[version_key]) > 1)
        )
    return dict(found)


def received_of(file: ReceivedReturn) -> Received:
    return received_by_id([file])[file.pk]


def received_by_id(files: Collection[ReceivedReturn]) -> dict[int, Received]:
    """These files, and those that they may be in conflict with, in two queries however many they are."""
    found = received_returns(filer__in={file.filer for file in files}, year__in={file.year for file in files})
    return {one.file.pk: one for siblings in found.values() for one in siblings}


def outdated(year: int) -> QuerySet[ReceivedReturn]:
    """Last worked out before the installation's rules or values changed."""
    tables = [model.table() for model in (RuleSet, RuleFormula, MarketValue, Territory)]
    last_change = Entry.objects.filter(chain=SHARED_CHAIN, content__has_any_keys=tables).order_by("-number")
    up_to_date = Assessment.objects.filter(shared__gte=Subquery(last_change.values("id")[:1]))
    return ReceivedReturn.objects.filter(year=year).exclude(pk__in=up_to_date.values("received"))
