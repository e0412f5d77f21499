"""Shares an amount among a year's supply points, to the cent, as the operator chooses."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.doubts.checks import open_doubts
from registers.formats import euro, number
from registers.invoices.allocation.splitting import split
from registers.refusals import Problem, Refused
from reporting.excess.models import Deduction
from reporting.excess.verdicts import verdicts_of
from reporting.refunds.models import RefundPlan, Share, written
from reporting.refunds.supplies import Supplied, Supplies, supplies_of
from tariffs.method.arithmetic import CENT_PLACES, ZERO, to_cents
from tariffs.method.year import NetworkYear
from tariffs.results.years import Year

MOST_EUR = Decimal("1e12")
TOLERANCE = Decimal("0.01")  # of a network's heat
_MOST_NAMED = 5


class Choice(NamedTuple):
    amount_eur: Decimal | None = None  # `None`: the year's excess
    by: str = RefundPlan.By.HEAT.value
    only_over: bool = False


@dataclass(frozen=True)
class Proposal:
    year: int
    amount_eur: Decimal
    by: str
    only_over: bool
    networks: list[str]
    shares: list[Share]
    warnings: list[str]  # reasons why the shares may be unfair or the amount wrong
    notes: list[str]

    @cached_property
    def points(self) -> int:
        return len({share.point for share in self.shares})

    @cached_property
    def digest(self) -> str:
        """Changes with any share, so that a plan is recorded only as it was seen."""
        return hashlib.sha256(written(self.shares).encode()).hexdigest()


def established_excess(year: Year) -> tuple[Decimal | None, str]:
    """The excess of a complete year, or why there is none to share."""
    verdict, values = verdicts_of(year, estimated=False).whole, {"year": year.summary.year}
    if not verdict.in_scope:
        return None, _("Nel %(year)s l’esercente è fuori dalla regolazione (art. 2.2): non c’è un’eccedenza.") % values
    if not year.summary.complete or year.summary.rules.provisional_from or verdict.excess_eur is None:
        return None, _("Il %(year)s non è completo, quindi non ha un’eccedenza accertata.") % values
    if not verdict.excess_eur:
        return None, _("Il %(year)s è entro il vincolo: non c’è un’eccedenza.") % values
    return to_cents(verdict.excess_eur), ""


def propose(year: Year, choice: Choice) -> Proposal:
    """Stores nothing."""
    excess, why_none = established_excess(year)
    amount, networks = _amount(choice.amount_eur, excess, why_none), _networks(year, choice.only_over)
    counted = {(network.network.code, month) for network in networks for month in network.service}
    by_revenue = choice.by == RefundPlan.By.REVENUE
    supplies = supplies_of(year.operator, year.summary.year, counted, with_revenue=by_revenue)
    weighted = _weighted(supplies, by_revenue, year.summary.year)
    amounts = in_proportion(amount, [weight for _row, weight in weighted])
    shares = [Share(*row[:4], part) for (row, _weight), part in zip(weighted, amounts, strict=True)]
    warnings = [*_coverage(networks, supplies), *_about_amount(year, amount, excess)]
    notes = list(_notes(supplies, len(weighted), why_none))
    codes = [network.network.code for network in networks]
    return Proposal(year.summary.year, amount, choice.by, choice.only_over, codes, shares, warnings, notes)


def in_proportion(amount_eur: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Each part is within a cent of its exact value; the cents left over go to the largest remainders."""
    scale = 10 ** max(0, *(-int(weight.as_tuple().exponent) for weight in weights))
    return split(amount_eur, [int(Fraction(weight) * scale) for weight in weights], CENT_PLACES)


def _amount(given: Decimal | None, excess: Decimal | None, why_none: str) -> Decimal:
    if given is not None and not (0 < given < MOST_EUR and given == to_cents(given)):
        raise Refused([Problem(_("L’importo deve superare zero ed essere in euro e centesimi."), field="amount_eur")])
    if amount := given or excess:
        return to_cents(amount)
    advice = _("Per ripartire comunque una somma, indica l’importo.")
    raise Refused([Problem(f"{why_none} {advice}", field="amount_eur", code="no_excess")])


def _networks(year: Year, only_over: bool) -> list[NetworkYear]:
    if not only_over:
        return year.summary.networks
    verdicts = verdicts_of(year, estimated=False)
    judged = [(network, verdicts.of_network(network.network.code)) for network in year.summary.networks]
    if unknown := [
        network.network.code for network, verdict in judged if verdict.unpriced and verdict.code != "within"
    ]:
        message = _("Non si sa ancora se queste reti superano il proprio vincolo: %(networks)s. Completa l’anno.")
        raise Refused([Problem(message % {"networks": ", ".join(unknown)}, field="only_over")])
    if over := [network for network, verdict in judged if verdict.code == "over"]:
        return over
    raise Refused([Problem(_("Nessuna rete supera il proprio vincolo: ripartisci su tutte."), field="only_over")])


def _weighted(supplies: Supplies, by_revenue: bool, year: int) -> list[tuple[Supplied, Decimal]]:
    """A point whose year comes to nothing, or to less, gets nothing: a refund never turns into a charge."""
    if by_revenue and (lacking := sum(row.revenue_eur is None for row in supplies.rows)):
        message = _(
            "Utenze senza i ricavi di qualche mese: %(count)s. Aggiungi ai consumi la colonna «ricavi_eur», "
            "importa le fatture, o ripartisci in proporzione al calore."
        )
        raise Refused([Problem(message % {"count": number(lacking)}, field="by")])
    weights = ((row, (row.revenue_eur or ZERO) if by_revenue else row.heat_kwh) for row in supplies.rows)
    if weighted := [(row, weight) for row, weight in weights if weight > 0]:
        return weighted
    message = _(
        "Per il %(year)s non ci sono utenze tra cui ripartire. Importa la tabella «consumi» o le fatture, "
        "e la tabella «utenze» che dà a ciascuna la rete e la categoria."
    )
    raise Refused([Problem(message % {"year": year}, code="no_points")])


def _coverage(networks: list[NetworkYear], supplies: Supplies) -> Iterator[str]:
    known = dict.fromkeys((network.network.code for network in networks), ZERO)
    for row in supplies.rows:
        known[row.network] += row.heat_kwh / 1000
    heats = {network.network.code: network.totals.heat_mwh for network in networks}
    if apart := [code for code, heat in heats.items() if abs(known[code] - heat) > abs(heat) * TOLERANCE]:
        line = _("%(network)s, %(known)s MWh su %(heat)s")
        figures = ({"network": code, "known": number(known[code], 1), "heat": number(heats[code], 1)} for code in apart)
        listed = _named([line % values for values in figures])
        if any(known[code] < heats[code] for code in apart):
            text = _(
                "Le utenze coprono solo una parte del calore dell’anno (%(list)s): "
                "l’intero importo va a loro, e chi manca non riceve nulla."
            )
        else:
            text = _("Le utenze hanno più calore di quello registrato (%(list)s): controlla consumi e calore.")
        yield text % {"list": listed}
    if supplies.waiting:
        text = _(
            "Utenze senza rete e categoria, che per quei mesi non ricevono nulla: %(count)s. Aggiungile a «utenze»."
        )
        yield text % {"count": number(supplies.waiting)}


def _about_amount(year: Year, amount: Decimal, excess: Decimal | None) -> Iterator[str]:
    if excess and amount > excess:
        yield _("L’importo supera l’eccedenza dell’anno, che è di %(excess)s.") % {"excess": euro(excess)}
    deductions = year.position.current(Deduction).filter(excess_year=year.summary.year)
    if deducted := sum(deductions.values_list("amount_eur", flat=True), ZERO):
        text = _(
            "Di questa eccedenza, %(amount)s sono già detratti da un vincolo successivo: non restituirli due volte."
        )
        yield text % {"amount": euro(deducted)}
    if count := len(open_doubts(year.operator, year.summary.year)):
        yield _("Cifre dell’anno ancora da controllare: %(count)s. L’eccedenza può essere sbagliata.") % {
            "count": count
        }


def _notes(supplies: Supplies, sharing: int, why_none: str) -> Iterator[str]:
    if why_none:
        yield why_none
    if supplies.from_invoices:
        cells = _named([" · ".join(cell) for cell in supplies.from_invoices])
        yield _("Dove mancano i consumi per utenza valgono le fatture attribuite: %(cells)s.") % {"cells": cells}
    if left_out := len(supplies.rows) - sharing:
        yield _("Utenze con un totale nullo o negativo, che restano fuori: %(count)s.") % {"count": number(left_out)}


def _named(items: list[str]) -> str:
    return "; ".join(items[:_MOST_NAMED]) + "; …" * (len(items) > _MOST_NAMED)
