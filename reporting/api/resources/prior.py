"""Years filed before the operator kept this register. Their document is attached like any value's."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from reporting.api.facts import Facts
from reporting.api.fields import Figure, Text
from reporting.api.operations import YEAR, Call, Group
from reporting.prior.comparison import compare, is_comparable
from reporting.prior.models import PriorFiling
from reporting.prior.queries import prior_filing
from tariffs.results.years import compute_year, stored_year

GROUP = Group(_("Comunicazioni già inviate"))

Facts(
    "prior-filings",
    PriorFiling,
    "year filed_on protocol revenue_eur cap_eur safeguard heat_mwh gammas",
    Right.MANAGE,
    {"gammas": serializers.DictField(child=serializers.CharField(), required=False, help_text=_("Per ogni rete, γ."))},
).declare(GROUP)


class ComparedFigure(serializers.Serializer):
    code = serializers.ChoiceField(["R", "VR", "VS", "heat_mwh", "gamma"])
    network = Text()
    filed = Figure()
    register = Figure(allow_null=True)
    agrees = serializers.BooleanField()


class PriorComparison(serializers.Serializer):
    comparable = serializers.BooleanField(help_text=_("Il registro ha l’anno completo."))
    figures = ComparedFigure(many=True)


@GROUP.get(f"{YEAR}/prior-filing", Right.READ, _("Le cifre già inviate, a confronto con il registro"), PriorComparison)
def prior_comparison(call: Call, vat: str, year: int) -> dict[str, Any]:
    if (filed := prior_filing(vat, year)) is None:
        raise Http404
    stored = stored_year(vat, year)
    summary = compute_year(stored.position, year).summary if stored.updating else stored.summary
    return {"comparable": is_comparable(filed, summary), "figures": compare(filed, summary)}
