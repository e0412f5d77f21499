from collections.abc import Iterator, Sequence
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import YEAR_LIMITS
from registers.ledger.models import Reach
from registers.masterdata.models import NetworkFact, unknown_categories
from registers.refusals import Problem
from tariffs.method import driver_sources


class DriverSource(NetworkFact):
    """Which drivers count in a year's cells that have both kinds. With no row, those of the supply points."""

    class Source(models.TextChoices):
        POINTS = driver_sources.BY_POINTS, _("i consumi delle utenze")
        HAND = driver_sources.BY_HAND, _("le quantità inserite a mano")
        BOTH = driver_sources.BY_BOTH, _("i consumi, e a mano le tipologie che non ne hanno")

    KEY = ("network", "category", "year")

    category = models.CharField(_("categoria"), max_length=40)
    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    source = models.CharField(_("fonte in vigore"), max_length=10, choices=Source, default=Source.POINTS)

    class Meta(NetworkFact.Meta):
        verbose_name = _("fonte delle quantità")
        verbose_name_plural = _("fonti delle quantità")

    def reach(self) -> Reach:
        return Reach.of_year(self.year, self.network)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        yield from super().cross_check(operator, facts)
        yield from unknown_categories(operator, facts)


class StoredSums(models.Model):
    """A year of supply points added up. No fact: it is read only while `basis` still names what it was made from."""

    operator = models.CharField(_("esercente"), max_length=11)
    year = models.PositiveSmallIntegerField(_("anno"))
    basis = models.CharField(_("impronta dei dati usati"), max_length=64)
    sums = models.JSONField(_("totali"))

    class Meta:
        verbose_name = _("totali annui delle utenze")
        verbose_name_plural = _("totali annui delle utenze")
        constraints = [models.UniqueConstraint(fields=["operator", "year"], name="one_sum_of_points_a_year")]
