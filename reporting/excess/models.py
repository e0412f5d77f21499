from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.formats import euro
from registers.ledger.columns import YEAR_LIMITS, ExactField
from registers.ledger.models import Fact
from registers.refusals import Problem
from reporting.excess.years import Deducted, YearBalance, balances_with
from tariffs.method.arithmetic import to_cents


class Deduction(Fact):
    """Part of a year's excess, taken off a later year's cap. The text leaves the schedule to a later decision."""

    KEY = ("excess_year", "year")

    excess_year = models.PositiveSmallIntegerField(_("anno dell’eccedenza"), validators=YEAR_LIMITS)
    year = models.PositiveSmallIntegerField(_("anno del vincolo da ridurre"), validators=YEAR_LIMITS)
    amount_eur = ExactField(_("importo (€)"), validators=[MinValueValidator(Decimal("0.01"))])
    basis = models.CharField(
        _("provvedimento o motivazione"), max_length=300, help_text=_("Su che cosa si fonda questa detrazione.")
    )

    class Meta(Fact.Meta):
        verbose_name = _("detrazione di un’eccedenza")
        verbose_name_plural = _("detrazioni delle eccedenze")

    def __str__(self) -> str:
        return f"{self.excess_year} → {self.year}"

    def clean(self) -> None:
        if self.year <= self.excess_year:
            raise ValidationError(
                {"year": gettext("Un’eccedenza si detrae dal vincolo di un anno successivo (art. 8.2).")}
            )
        if self.amount_eur != to_cents(self.amount_eur):
            raise ValidationError({"amount_eur": gettext("Indica l’importo al centesimo.")})

    @classmethod
    def balances(cls, operator: str, only: Collection[int] | None = None) -> list[YearBalance]:
        rows = cls.objects.current(operator).values_list(*Deducted._fields)
        return balances_with(operator, map(Deducted._make, rows), only)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        years = {row.year: row for row in cls.balances(str(operator))}
        for fact in facts:
            row = years[fact.excess_year] if not fact.withdrawn else None
            if row and row.lacks_cap:
                message = gettext("Il vincolo del %(year)s non è completo, e la sua eccedenza non è nota.")
                message += " " + gettext("Completa l’anno, oppure registra la comunicazione già inviata.")
                yield fact.problem(message % {"year": row.year}, "excess_year")
            elif row and row.deducted_later_eur > (row.excess_eur or 0):
                message = gettext(
                    "L’eccedenza del %(year)s è di %(excess)s: le sue detrazioni arriverebbero a %(total)s."
                )
                figures = {"excess": euro(row.excess_eur or Decimal(0)), "total": euro(row.deducted_later_eur)}
                yield fact.problem(message % {"year": row.year, **figures}, "amount_eur")
