"""A verdict in words: what it is, what was assumed for it, and what would decide it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from registers.formats import euro, month_name, number, spoken_months
from tariffs.estimate.bands import Band, Basis
from tariffs.estimate.nearest import Assumption
from tariffs.estimate.verdict import Verdict
from tariffs.method.arithmetic import PERCENT
from tariffs.method.series import SERIES
from tariffs.results.wording import Spelling, describe_gaps

MOST_NAMED = 4  # of the things that keep an estimate from being made

_STATES = {
    "within": (gettext_noop("entro il vincolo"), "good"),
    "over": (gettext_noop("oltre il vincolo"), "bad"),
    "undecided": (gettext_noop("esito da decidere"), "warn"),
}
_ASSUMED: dict[Basis, str] = {
    "tested": gettext_noop("Per %(months)s vale il valore di %(since)s, da −%(below)s a +%(above)s: %(names)s."),
    "thin": gettext_noop(
        "Per %(months)s vale il valore di %(since)s: %(names)s. La serie ha troppo poca storia per una verifica, "
        "perciò la fascia è larga: da −%(below)s a +%(above)s."
    ),
    "unchanged": gettext_noop("Per %(months)s vale l’aliquota di %(since)s, presunta invariata: %(names)s."),
    "other_zones": gettext_noop(
        "Per %(months)s la zona non ha alcun valore noto: si va dal più basso al più alto delle altre zone: %(names)s."
    ),
}


def state_of(verdict: Verdict) -> tuple[str, str]:
    """Its label and its tone. A network or a month left out could hide an excess, so it earns no green."""
    if not verdict.in_scope:
        return _("non soggetto al vincolo"), "neutral"
    if verdict.revenue_eur is None:
        return _("nessun dato"), "neutral"
    label, tone = _STATES[verdict.code]
    return _(label), "neutral" if tone == "good" and verdict.skipped else tone


def about(amount: Decimal | None) -> str:
    """An estimate has no cents."""
    return euro(None) if amount is None else f"{number(amount, 0)}\u00a0€"


def assumptions(assumed: Iterable[Assumption], spell: Spelling = spoken_months) -> list[str]:
    """A sentence for the series that share their months, with the widest band of those months."""
    by_series: dict[tuple[str, date | None, Basis], list[Assumption]] = defaultdict(list)
    for item in sorted(assumed, key=lambda item: (list(SERIES).index(item.series), item)):
        basis = item.band.basis
        by_series[item.series, None if basis == "other_zones" else item.since, basis].append(item)
    alike: dict[tuple[str, date | None, Band], list[str]] = defaultdict(list)
    for (series, since, _basis), items in by_series.items():
        alike[spell(item.month for item in items), since, max(item.band for item in items)].append(series)
    return [
        _(_ASSUMED[band.basis])
        % {
            "months": months,
            "since": month_name(since),
            "below": f"{number(band.below * PERCENT)}%",
            "above": f"{number(band.above * PERCENT)}%",
            "names": "; ".join(_(SERIES[code].label) for code in codes),
        }
        for (months, since, band), codes in alike.items()
    ]


def deciders(verdict: Verdict, spell: Spelling = spoken_months) -> list[str]:
    """What would decide a verdict that is undecided."""
    if verdict.code != "undecided":
        return []
    if verdict.revenue_eur is None:
        return [_("Inserisci calore e ricavi di almeno un mese.")]
    found = unpriced(verdict, spell)
    if verdict.estimated and not verdict.unpriced:
        message = _("I ricavi cadono tra la stima bassa e quella alta: decidono i valori di mercato di %(months)s.")
        found.append(message % {"months": spell(item.month for item in verdict.assumed)})
    return found or [_("Inserisci o prevedi calore e ricavi dei mesi che mancano.")]


def unpriced(verdict: Verdict, spell: Spelling = spoken_months) -> list[str]:
    """Why some revenue has not even an estimate."""
    if not verdict.unpriced:
        return []
    message = _("Per %(amount)s di ricavi il vincolo non si può calcolare né stimare.")
    missing = [item.text for item in describe_gaps(verdict.lacking, spell)]
    return [message % {"amount": euro(verdict.unpriced_eur)}, *missing[:MOST_NAMED]]
