from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.formats import exact
from registers.ledger.columns import MonthField
from registers.ledger.models import Fact, Reach, Status
from registers.masterdata.models import Territory
from registers.months import months_between
from registers.refusals import Problem
from tariffs.market.names import series_name
from tariffs.method.market import Bracket, Market, Schedule
from tariffs.method.series import SERIES

MAX_BRACKETS, MAX_FIGURE, MAX_PLACES = 30, Decimal("1e12"), 24
INSTALL = "install"  # the action of the entries that hold what comes with the product


def bracket(value: Decimal, above_smc: Decimal | None = None, up_to_smc: Decimal | None = None) -> dict[str, Any]:
    """One item of `MarketValue.brackets`."""
    top = None if up_to_smc is None else f"{up_to_smc:f}"
    return {"above_smc": f"{above_smc or Decimal(0):f}", "up_to_smc": top, "value": f"{value:f}"}


def read_brackets(stored: list[dict[str, Any]]) -> tuple[Bracket, ...]:
    return tuple(
        Bracket(Decimal(item["above_smc"]), item["up_to_smc"] and Decimal(item["up_to_smc"]), Decimal(item["value"]))
        for item in stored
    )


class MarketValue(Fact):
    """A series' whole bracket schedule for a zone, class and period."""

    KEY = ("series", "zone", "user_class", "first_month", "last_month")
    CHAIN = "shared"

    series = models.CharField(_("serie"), max_length=20, choices=[(code, code) for code in SERIES])
    zone = models.CharField(_("zona"), max_length=80, blank=True)
    user_class = models.CharField(_("classe"), max_length=20, blank=True)
    first_month = MonthField(_("dal"))
    last_month = MonthField(_("al"))
    unit = models.CharField(_("unità"), max_length=20)
    brackets = models.JSONField(_("valore"))
    source = models.CharField(_("fonte"), max_length=300)
    second_hand = models.BooleanField(_("di seconda mano"), default=False)

    official = False  # not stored: read from its publisher's own file

    class Meta(Fact.Meta):
        verbose_name = _("valore di mercato")
        verbose_name_plural = _("valori di mercato")
        indexes = [models.Index(fields=["series", "first_month", "zone", "user_class"], name="market_value_revisions")]

    def __str__(self) -> str:
        return series_name(self.series) + super().__str__().removeprefix(self.series)

    @staticmethod
    def brackets_of(schedule: Schedule) -> list[dict[str, Any]]:
        return [bracket(item.value, item.above_smc, item.up_to_smc) for item in schedule.brackets]

    def schedule(self) -> Schedule:
        period = (self.first_month, self.last_month)
        brackets = read_brackets(self.brackets)
        return Schedule(
            self.series, self.zone, self.user_class, *period, self.unit, brackets, self.source, self.pk or 0
        )

    def shown_brackets(self) -> dict[str, str]:
        shown = {}
        for item in read_brackets(self.brackets):
            limits = {"above": exact(item.above_smc), "up_to": item.up_to_smc and exact(item.up_to_smc)}
            if item.up_to_smc is not None:
                label = gettext("Da %(above)s a %(up_to)s Smc") % limits
            else:
                label = gettext("Oltre %(above)s Smc") % limits if item.above_smc else gettext("Valore")
            shown[label] = exact(item.value)
        return shown

    def overlaps(self, other: "MarketValue") -> bool:
        return (
            (self.series, self.user_class) == (other.series, other.user_class)
            and (self.zone == other.zone or "" in (self.zone, other.zone))
            and self.first_month <= other.last_month
            and other.first_month <= self.last_month
        )

    def clean(self) -> None:
        series, errors = SERIES[self.series], {}
        if self.last_month < self.first_month:
            errors["last_month"] = gettext("Il periodo finisce prima di iniziare.")
        if self.unit not in series.units:
            message = gettext("%(series)s non si esprime in «%(unit)s»: usa %(units)s.")
            errors["unit"] = message % {
                "series": series_name(self.series),
                "unit": self.unit,
                "units": ", ".join(series.units),
            }
        if self.user_class not in (series.classes or ("",)):
            message = gettext("%(series)s vuole una di queste classi: %(classes)s.")
            message = message if series.classes else gettext("%(series)s non ha classi: lascia vuoto.")
            errors["user_class"] = message % {"series": series_name(self.series), "classes": ", ".join(series.classes)}
        if problem := self._bracket_problem():
            errors["brackets"] = problem
        if errors:
            raise ValidationError(errors)

    def _bracket_problem(self) -> str:
        try:
            found = read_brackets(self.brackets)
            texts = [text for item in self.brackets for text in item.values() if text is not None]
            sound = all(_is_figure(text) for text in texts) and len(found) <= MAX_BRACKETS
        except (TypeError, KeyError, ValueError, AttributeError, InvalidOperation):
            sound = False
        if not sound:
            return gettext("Il valore non è un numero utilizzabile.")
        series = SERIES[self.series]
        if not series.by_bracket and (len(found) > 1 or found[0].up_to_smc is not None):
            return gettext("%(series)s ha un solo valore per periodo, senza scaglioni.") % {
                "series": series_name(self.series)
            }
        if series.part == "vat" and not (found[0].value == 0 or 1 <= found[0].value <= 100):
            return gettext("Un’aliquota si scrive in percentuale: 22, non 0,22.")
        if series.part == "fuel" and found[0].value <= 0:
            return gettext("Il prezzo deve superare zero.")
        if found[0].above_smc:
            return gettext("Il primo scaglione deve partire da 0 Smc.")
        if any(item.up_to_smc is not None and item.up_to_smc <= item.above_smc for item in found):
            return gettext("Ogni scaglione deve finire oltre il punto in cui inizia.")
        for lower, upper in pairwise(found):
            if lower.up_to_smc != upper.above_smc:
                message = gettext("Gli scaglioni lasciano un vuoto o si sovrappongono a %(smc)s Smc.")
                return message % {"smc": f"{upper.above_smc:f}"}
        return ""

    def reach(self) -> Reach:
        return Reach(self.first_month, self.last_month)

    @classmethod
    def compare(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[tuple[Self, Status, Self | None]]:
        """By effect, since periods overlap: a row is a change if it displaces another value in some month.

        Within one write the narrower schedule wins, so that the order of rows and files does not matter.
        Replacing only shipped values that nobody has confirmed corrects nobody's word, and so needs no reason.
        """
        latest = {
            row.key: row for row in cls.objects.latest_revisions(None).filter(series__in={f.series for f in facts})
        }
        standing = sorted((row for row in latest.values() if not row.withdrawn), key=lambda row: row.pk)
        rows = {row.pk: row for row in standing}
        unconfirmed = set(cls.unconfirmed().filter(entry__action=INSTALL).values_list("pk", flat=True))
        ordered = sorted(facts, key=lambda f: (bool(f.zone), f.first_month - f.last_month, f.first_month))
        schedules = [fact.schedule() for fact in ordered]
        before, so_far = (Market(row.schedule() for row in standing) for _copy in range(2))
        after = Market(schedule for fact, schedule in zip(ordered, schedules, strict=True) if not fact.withdrawn)
        for fact, schedule in zip(ordered, schedules, strict=True):
            same_key = latest.get(fact.key)
            live = same_key is not None and not same_key.withdrawn
            if fact.withdrawn:
                yield fact, "changed" if live else "unchanged", same_key
                continue
            places = [(fact.series, month, fact.zone, fact.user_class) for month in months_between(*schedule[3:5])]
            places = [place for place in places if after.find(*place) is schedule]
            held = [before.find(*place) for place in places]
            displaced = [old for old in held if old and not _same_figures(old, schedule)]
            overtaken = any(not _same_figures(so_far.find(*place), schedule) for place in places)
            if not displaced and not overtaken and (places or live):
                known = same_key is not None and live and same_key.source == fact.source
                if known or all(old and old.source == fact.source for old in held):
                    yield fact, "unchanged", same_key
                    continue
            so_far.add(schedule)
            fact.excused = all(old.id in unconfirmed for old in displaced)
            if displaced:
                yield fact, "changed", same_key if live else rows[displaced[0].id]
            else:
                yield fact, "new", same_key

    @classmethod
    def unconfirmed(cls) -> "models.QuerySet[Self]":
        """The second-hand values in force that nobody has compared with their source."""
        confirmed = MarketConfirmation.objects.current(None).values("value_id")
        return cls.objects.current(None).filter(second_hand=True).exclude(pk__in=confirmed)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        territories = list(Territory.objects.current(None))
        for fact in facts:
            series = SERIES[fact.series]
            zones = {getattr(territory, series.zoning) for territory in territories} if series.zoning else set()
            if fact.withdrawn or fact.zone in zones or (series.national and not fact.zone):
                continue
            message = gettext("%(series)s vuole una di queste zone: %(zones)s.")
            message = message if zones else gettext("%(series)s vale per tutta Italia: lascia vuota la zona.")
            yield fact.problem(
                message % {"series": series_name(fact.series), "zones": ", ".join(sorted(zones))}, "zone"
            )


def _is_figure(text: Any) -> bool:
    number = Decimal(text)
    return isinstance(text, str) and abs(number) < MAX_FIGURE and -int(number.as_tuple().exponent) <= MAX_PLACES


def _same_figures(one: Schedule | None, other: Schedule) -> bool:
    return one is not None and (one.unit, one.brackets) == (other.unit, other.brackets)


class MarketConfirmation(Fact):
    """An administrator's word, or an official file's, that a second-hand value matches its source.

    Not a revision of the value, which would make it the most recent and so change what wins.
    """

    KEY = ("value_id",)
    CHAIN = "shared"

    value = models.ForeignKey(MarketValue, models.PROTECT, related_name="+", verbose_name=_("valore di mercato"))
    month = MonthField(_("mese confrontato"), null=True, blank=True)  # that of the file; a value may span more

    class Meta(Fact.Meta):
        verbose_name = _("conferma di un valore")
        verbose_name_plural = _("conferme dei valori")

    def __str__(self) -> str:
        return str(self.value)
