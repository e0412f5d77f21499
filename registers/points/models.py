import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partialmethod
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers import formats
from registers.invoices.privacy import PrivateFact
from registers.ledger.columns import YEAR_LIMITS, valid_code
from registers.ledger.models import Fact, Reach, Status
from registers.months import iso_months, months_of
from registers.points.figures import MEASURES, NEVER_NEGATIVE, Reading, joined, readings_in, slots_of
from registers.refusals import Problem

BY_YEAR = models.Q(id__gt=0)

_FIGURE = r"(?:0|[1-9][0-9]{0,13})(?:\.[0-9]{0,23}[1-9])?"
_TWELVE = {
    name: re.compile(rf"(?:(?:{sign}{_FIGURE})?;){{11}}(?:{sign}{_FIGURE})?|")
    for name in MEASURES
    for sign in ["" if name in NEVER_NEGATIVE else "-?"]
}


class Consumption(PrivateFact):
    """A supply point's year. A row holds twelve months, so that a city is 50,000 rows and not 600,000.

    All the rows of a point share their salt, which makes `private_digest` its pseudonym from year to year.
    """

    KEY = ("code", "year")
    PRIVATE = ("salt", "code")

    code = models.CharField(_("codice dell’utenza"), max_length=100, validators=[valid_code])
    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    heat_kwh = models.TextField(_("calore (kWh)"), blank=True)
    power_kw = models.TextField(_("potenza (kW)"), blank=True)
    volume_m3 = models.TextField(_("volume (m³)"), blank=True)
    flow_m3h = models.TextField(_("portata (m³/h)"), blank=True)
    revenue_eur = models.TextField(_("ricavi (€)"), blank=True)

    # Not stored. The proposed row gives some figures, and the others stay as they are recorded.
    partial = False

    class Meta(Fact.Meta):
        verbose_name = _("consumi annui di un’utenza")
        verbose_name_plural = _("consumi annui delle utenze")
        indexes = [
            models.Index(fields=["operator", "code", "year", "id"], name="consumption_revisions"),
            # Only for queries that repeat its condition. Just after a large import PostgreSQL would otherwise take it
            # to find each row's later revisions, and read the whole year once a row.
            models.Index(fields=["operator", "year", "entry"], name="consumption_by_year", condition=BY_YEAR),
        ]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} · {self.year}"

    def readings(self) -> list[Reading | None]:
        return readings_in([getattr(self, name) for name in MEASURES])

    def monthly(self) -> list[dict[str, Any]]:
        """The months that have figures."""
        by_month = zip(months_of(self.year), self.readings(), strict=True)
        return [{"month": month, **reading._asdict()} for month, reading in by_month if reading]

    def without(self, month: date) -> Self:
        """The next revision, less one month; a withdrawal if that was the only one."""
        kept = {name: slots_of(getattr(self, name)) for name in MEASURES}
        for slots in kept.values():
            slots[month.month - 1] = ""
        rest = self.revised(**{name: joined(slots) for name, slots in kept.items()})
        return rest if rest.heat_kwh else self.withdrawal()

    def clean(self) -> None:
        self.code = self.code.upper()
        if "*" in self.code or len(self.code) > 100:
            message = gettext("Scrivi il codice intero di una sola utenza: senza asterischi, al massimo 100 caratteri.")
            raise ValidationError({"code": message})
        if malformed := [name for name in MEASURES if not _TWELVE[name].fullmatch(getattr(self, name))]:
            message = gettext("Servono dodici valori separati da «;», da gennaio a dicembre.")
            raise ValidationError(dict.fromkeys(malformed, message))

    def reach(self) -> Reach:
        """A thermal year's running total goes on into the next calendar year."""
        return Reach(date(self.year, 1, 1), date(self.year + 1, 12, 1))

    @classmethod
    def compare(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[tuple[Self, Status, Self | None]]:
        """Another month of a known point is new: only replacing or removing a figure is a change."""
        revisions = cls.objects.latest_revisions(operator).with_keys_like(facts)
        latest = {row.key: row for row in revisions.iterator()}
        known = cls.objects.of(operator)
        if len(facts) <= 2000:
            known = known.filter(code__in={fact.code for fact in facts})
        salts = dict(known.values_list("code", "salt").distinct().iterator())
        for fact in facts:
            salts[fact.code] = fact.seal(salts.get(fact.code, "")).salt
            before = latest.get(fact.key)
            if before is None or before.withdrawn:
                yield fact, "unchanged" if fact.withdrawn else "new", before
            else:
                yield fact, "changed" if fact.withdrawn else fact._follow(before), before

    def _follow(self, before: Self) -> Status:
        status: Status = "unchanged"
        for name in MEASURES:
            old, new = slots_of(getattr(before, name)), slots_of(getattr(self, name))
            if self.partial:
                new = [given or kept for given, kept in zip(new, old, strict=True)]
                setattr(self, name, joined(new))
            if new != old and status != "changed":
                status = "changed" if any(was and was != now for was, now in zip(old, new, strict=True)) else "new"
        return status

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        for fact in facts:
            by_month = zip(months_of(fact.year), *(slots_of(getattr(fact, name)) for name in MEASURES), strict=True)
            if lacking := [month for month, heat, *others in by_month if not heat and any(others)]:
                message = gettext("Per questa utenza manca il calore di %(months)s: se non ne ha preso, scrivi 0.")
                yield fact.problem(message % {"months": iso_months(lacking)}, "heat_kwh")

    def _shown(self, name: str) -> dict[str, str]:
        label, slots = capfirst(self.field(name).verbose_name), slots_of(getattr(self, name))
        return {
            f"{label}, {formats.month_name(month)}": formats.exact(Decimal(slot))
            for month, slot in zip(months_of(self.year), slots, strict=True)
            if slot
        }

    shown_heat_kwh = partialmethod(_shown, "heat_kwh")
    shown_power_kw = partialmethod(_shown, "power_kw")
    shown_volume_m3 = partialmethod(_shown, "volume_m3")
    shown_flow_m3h = partialmethod(_shown, "flow_m3h")
    shown_revenue_eur = partialmethod(_shown, "revenue_eur")
