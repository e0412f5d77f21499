"""The supply points flagged while their invoices were allocated, among the register's open doubts."""

from collections.abc import Iterator

from django.db.models import Count, Sum
from django.urls import reverse
from django.utils.translation import gettext_noop

from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt
from registers.invoices.allocation.models import Flag

_SENTENCES = {
    Flag.Kind.TWICE.value: (
        gettext_noop("Risultano fatturati due volte, per gli stessi giorni, %(heat)s kWh (utenze: %(points)s)."),
        gettext_noop("Può mancare uno storno, o una regola conta come energia un ricalcolo del prezzo."),
    ),
    Flag.Kind.MISFIT.value: (
        gettext_noop("Euro e kWh non tornano: %(amount)s € per %(heat)s kWh (utenze: %(points)s)."),
        gettext_noop("Controlla le unità, gli acconti non ancora conguagliati e gli storni."),
    ),
}


@check()
def _flagged(scope: Scope) -> Iterator[Doubt]:
    """One for a network and month, so that no customer's code reaches the ledger with its confirmation."""
    for year in scope.years or ():
        flags = Flag.objects.filter(operator=scope.operator or "", month__year=year)
        sums = flags.values_list("month", "network", "kind").annotate(Count("id"), Sum("heat_kwh"), Sum("amount_eur"))
        for month, network, kind, points, heat, amount in sums.order_by("month", "network", "kind"):
            values = {"points": points, "heat": heat, "amount": amount}
            url = reverse("invoice_flags", args=[scope.operator, year])
            yield Doubt(kind, Flag, (network, month), (points, heat, amount), _SENTENCES[kind], values, url=url)
