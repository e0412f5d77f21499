"""Every operator's submission for a year. Of the live register it reads only the name and the conventional power."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from registers.dated import in_force, start_of
from registers.masterdata.models import OperatorProfile
from reporting.submissions.queries import Standing, sealed_versions
from tariffs.method.articles import in_scope
from tariffs.results.years import NoRules
from tariffs.rules.models import RuleSet


@dataclass(frozen=True)
class Filer:
    vat: str
    name: str
    obliged: bool  # Art. 2.2
    standing: Standing

    @property
    def state(self) -> str:
        return self.standing.state if self.obliged or self.standing.first_filing else "exempt"

    @property
    def label(self) -> str:
        return _("non tenuto") if self.state == "exempt" else self.standing.label

    @property
    def tone(self) -> str:
        return self.standing.tone if self.obliged else "neutral"

    @property
    def has_filed(self) -> bool:
        return self.standing.first_filing is not None

    @property
    def is_late(self) -> bool:
        return self.obliged and self.standing.state in ("overdue", "filed_late")

    @property
    def has_exceeded(self) -> bool:
        return self.obliged and self.standing.latest is not None and self.standing.latest.excess_eur > 0


def filers(year: int, today: date) -> list[Filer]:
    """By name, in a fixed number of queries. Refuses a year with no rule set."""
    rule_set = RuleSet.objects.current(None).filter(year=year).first()
    if rule_set is None:
        raise NoRules(year)
    rules, versions = rule_set.rules(), sealed_versions(year)
    found = []
    for vat, profiles in _profiles().items():
        standing = Standing(year, today, versions.get(vat, []))
        if sealed := standing.latest:
            found.append(Filer(vat, sealed.operator_name, sealed.in_scope, standing))
        else:
            profile = in_force(profiles, date(year, 12, 1)) or min(profiles, key=start_of)
            found.append(Filer(vat, profile.name, in_scope(profile.power_mw, rules), standing))
    return sorted(found, key=lambda filer: (filer.name.casefold(), filer.vat))


def _profiles() -> dict[str, list[OperatorProfile]]:
    latest = OperatorProfile.objects.order_by("operator", "valid_from", "-id").distinct("operator", "valid_from")
    profiles = defaultdict(list)
    for profile in latest:
        if not profile.withdrawn:
            profiles[str(profile.operator_id)].append(profile)
    return profiles
