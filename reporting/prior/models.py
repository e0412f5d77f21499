from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import YEAR_LIMITS, ExactField
from registers.ledger.models import Fact
from registers.masterdata.models import Network, versions_by_code
from registers.refusals import Problem
from tariffs.method.arithmetic import to_cents
from tariffs.rules.models import RuleSet

_MOST_PLACES = 20
_NOT_NEGATIVE = [MinValueValidator(0)]


def check_filing_date(year: int, filed_on: date) -> None:
    if filed_on.year <= year:
        message = gettext("La comunicazione del %(year)s si invia dopo la fine di quell’anno.")
        raise ValidationError({"filed_on": message % {"year": year}})
    if filed_on > timezone.localdate():
        raise ValidationError({"filed_on": gettext("La data di invio non può essere nel futuro.")})


class PriorFiling(Fact):
    """The figures of Art. 11.2, never recomputed. The document that was sent is an attachment of this fact."""

    KEY = ("year",)

    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    revenue_eur = ExactField(_("ricavi (€)"), validators=_NOT_NEGATIVE)
    cap_eur = ExactField(_("vincolo applicato (€)"), validators=_NOT_NEGATIVE)  # VS under the safeguard, else VR
    safeguard = models.BooleanField(_("clausola di salvaguardia"), default=False)
    heat_mwh = ExactField(_("calore erogato e fatturato (MWh)"), validators=_NOT_NEGATIVE)
    gammas = models.JSONField(_("fattore γ di ogni rete"), default=dict, blank=True)  # decimal strings, by network
    filed_on = models.DateField(_("data di invio"))
    protocol = models.CharField(_("numero di protocollo"), max_length=100)

    class Meta(Fact.Meta):
        verbose_name = _("comunicazione già inviata")
        verbose_name_plural = _("comunicazioni già inviate")

    def __str__(self) -> str:
        return gettext("Comunicazione %(year)s già inviata") % {"year": self.year}

    def clean(self) -> None:
        check_filing_date(self.year, self.filed_on)
        for name in ("revenue_eur", "cap_eur"):
            if (amount := getattr(self, name)) != to_cents(amount):
                raise ValidationError({name: gettext("Indica l’importo al centesimo.")})
        if not isinstance(self.gammas, dict) or not all(map(_is_share, self.gammas.values())):
            raise ValidationError({"gammas": gettext("Il γ di ogni rete è un numero tra 0 e 1.")})
        self.gammas = {network: f"{Decimal(gamma):f}" for network, gamma in self.gammas.items()}

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        first = min(RuleSet.objects.current(None).values_list("year", flat=True))
        networks = versions_by_code(Network, operator)
        for fact in (fact for fact in facts if not fact.withdrawn):
            if fact.year < first:
                yield fact.problem(gettext("Il metodo si applica dal %(year)s.") % {"year": first}, "year")
            for code in sorted(fact.gammas.keys() - networks.keys()):
                message = gettext("La rete %(network)s non è nel registro: aggiungila in «Reti e categorie».")
                yield fact.problem(message % {"network": code}, "gammas")


def _is_share(value: object) -> bool:
    try:
        share = Decimal(value) if isinstance(value, str | Decimal) else None
        return share is not None and 0 <= share <= 1 and abs(int(share.as_tuple().exponent)) <= _MOST_PLACES
    except InvalidOperation:
        return False
