"""Every operator's submission for a year. Of the live register it reads only the name and the conventional power."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from registers.dated import in_force, start_of
from registers.masterdata.models import OperatorProfile
from reporting.excess.balance import deductions_by_operator
from reporting.prior.models import PriorFiling
from reporting.prior.queries import prior_filings
from reporting.returns.expected import expected_filers
from reporting.returns.queries import Received, received_returns
from reporting.seals.models import Submission
from reporting.seals.queries import Standing, sealed_versions
from tariffs.estimate.verdict import Verdict
from tariffs.method.arithmetic import ZERO
from tariffs.method.articles import in_scope
from tariffs.results.years import NoRules
from tariffs.rules.models import RuleSet


@dataclass(frozen=True)
class Filer:
    vat: str
    name: str
    obliged: bool  # Art. 2.2
    standing: Standing
    received: Sequence[Received] = ()  # from its own installation; the one that counts is first
    prior: Submission | None = None  # what it filed before it kept a register, as if it had been sealed

    @property
    def checked(self) -> Received | None:
        """The received return that counts, unless a later version was sealed here."""
        sealed = self.standing.latest
        return next((one for one in self.received[:1] if not sealed or one.file.number >= sealed.number), None)

    @property
    def figures(self) -> Submission | None:
        """As declared."""
        return self.checked.figures if self.checked else self.standing.latest or self.prior

    @property
    def verdict(self) -> Verdict | None:
        source = self.checked or self.figures
        return source.verdict if source else None

    @property
    def state(self) -> str:
        """The day on which a file was received here says nothing of the day on which it was filed."""
        if self.standing.first_filing:
            return self.standing.state
        return "received" if self.received else self.standing.state if self.obliged else "exempt"

    @property
    def label(self) -> str:
        return {"exempt": _("non tenuto"), "received": _("ricevuta")}.get(self.state) or self.standing.label

    @property
    def tone(self) -> str:
        return self.standing.tone if self.obliged and self.state != "received" else "neutral"

    @property
    def has_filed(self) -> bool:
        return self.standing.first_filing is not None or bool(self.received)

    @property
    def is_late(self) -> bool:
        return self.obliged and self.state in ("overdue", "filed_late")

    @property
    def has_exceeded(self) -> bool:
        """By our figures or, where we have none, by its own."""
        if self.checked and self.checked.verdict.code == "undecided":
            return self.checked.figures.verdict.is_over
        return self.verdict is not None and self.verdict.is_over

    @property
    def has_conflict(self) -> bool:
        return any(one.conflict for one in self.received)

    @property
    def needs_a_look(self) -> bool:
        return self.has_conflict or (self.checked is not None and self.checked.assessment.status != "agrees")


def filers(year: int, today: date) -> list[Filer]:
    """Those with a register here, those expected and those received: by name, in a fixed number of queries.

    Refuses a year with no rule set, unless returns for it have come all the same.
    """
    rule_set = RuleSet.objects.current(None).filter(year=year).first()
    received = {vat: files for (vat, _year), files in received_returns(year=year).items()}
    if rule_set is None and not received:
        raise NoRules(year)
    known = {vat: (row.name, True) for vat, row in expected_filers().items() if row.is_due(year)}
    for vat, profiles in _profiles().items():
        profile = in_force(profiles, date(year, 12, 1)) or min(profiles, key=start_of)
        known[vat] = profile.name, rule_set is None or in_scope(profile.power_mw, rule_set.rules())
    known |= {vat: (files[0].figures.operator_name, files[0].assessment.in_scope) for vat, files in received.items()}
    versions = sealed_versions(year)
    known |= {
        vat: (sealed[0].submission.operator_name, sealed[0].submission.in_scope) for vat, sealed in versions.items()
    }
    priors = prior_filings(year)
    deductions = deductions_by_operator(year) if priors else {}
    found = []
    for vat, (name, obliged) in known.items():
        standing = Standing(year, today, versions.get(vat, []), priors.get(vat))
        prior = _as_sealed(priors[vat], obliged, deductions.get(vat, ZERO)) if vat in priors else None
        found.append(Filer(vat, name, obliged, standing, received.get(vat, ()), prior))
    return sorted(found, key=lambda filer: (filer.name.casefold(), filer.vat))


def _as_sealed(prior: PriorFiling, obliged: bool, deductions_eur: Decimal) -> Submission:
    figures = {name: getattr(prior, name) for name in ("year", "revenue_eur", "cap_eur", "safeguard", "heat_mwh")}
    return Submission(**figures, number=0, in_scope=obliged, deductions_eur=deductions_eur, networks=[])


def _profiles() -> dict[str, list[OperatorProfile]]:
    latest = OperatorProfile.objects.order_by("operator", "valid_from", "-id").distinct("operator", "valid_from")
    profiles = defaultdict(list)
    for profile in latest:
        if not profile.withdrawn:
            profiles[str(profile.operator_id)].append(profile)
    return profiles
