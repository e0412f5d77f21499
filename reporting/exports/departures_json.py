"""What a year's cap departs from and its totals leave out. Keys are public: see docs/reference/disclosure.md."""

from collections import defaultdict
from copy import deepcopy
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import takewhile
from typing import Any

from registers.ledger.models import Entry, Fact
from registers.masterdata.models import Network, Territory
from registers.months import iso_month, months_of
from registers.volumes.models import Volume
from reporting.exports.figures import HEAT_PLACES, figure, money
from reporting.exports.provenance import receipt_of
from tariffs.market.models import MarketValue
from tariffs.method import inputs
from tariffs.method.departures import Departure, compare_priced
from tariffs.method.own_figures import OwnFigure, own_figures
from tariffs.method.repricing import Repricing
from tariffs.results.departures import repricing_of, shipped_reference
from tariffs.results.years import ComputedYear, Year
from tariffs.rules.models import RuleFormula, RuleSet


def departures_json(year: ComputedYear) -> dict[str, Any]:
    """Each departure costs a recomputation, so the answer is kept: a receipt fixes all that it depends on."""
    kept = _kept(*receipt_of(year.position), year.summary.year, len(year.months))
    if not kept:
        kept.update(departures_of(year, repricing_of(year)))
    return deepcopy(kept)


@lru_cache(maxsize=32)
def _kept(*_key: object) -> dict[str, Any]:
    return {}


def departures_of(year: Year, priced: Repricing) -> dict[str, Any]:
    found = compare_priced(priced, shipped_reference())
    recorded = _Recorded(year, [*found.departures, *found.unmatched])
    return {
        "departures": [departure_json(item, recorded.entry_of(item)) for item in found.departures],
        "departures_effect": money(found.effect_eur),
        "unshipped_values": [departure_json(item, recorded.entry_of(item)) for item in found.unmatched],
        "own_figures": [own_figure_json(item) for item in own_figures(priced)],
        "exclusions": _exclusions(year),
    }


def departure_json(departure: Departure, entry: Entry | None = None) -> dict[str, Any]:
    """`entry` is the one that recorded the figure used."""
    return {
        "kind": departure.kind,
        "name": departure.name,
        "place": departure.place,
        "months": list(map(iso_month, departure.months)),
        "used": _text(departure.used),
        "shipped": _text(departure.reference),
        "unit": departure.unit,
        "source": departure.source,
        **_who_and_why(entry),
        "effect": money(departure.effect_eur),
    }


def _text(value: Decimal | str | None) -> str | None:
    return figure(value) if isinstance(value, Decimal) else value


def _who_and_why(entry: Entry | None) -> dict[str, str]:
    return {"author": entry.author if entry else "", "reason": entry.reason if entry else ""}


class _Recorded:
    """Finds the entry behind each departure, in a few queries however many they are."""

    def __init__(self, year: Year, departures: list[Departure]) -> None:
        self.year, self.position = year.summary.year, year.position
        ids = [item.fact_id for item in departures if item.kind == "market"]
        self.values = MarketValue.objects.select_related("entry").in_bulk(ids)
        self.rule_sets = self._revisions(RuleSet).filter(year=self.year)

    def _revisions(self, model: type[Fact]) -> Any:
        return model.objects.of(None, self.position.shared).select_related("entry").order_by("-id")

    def entry_of(self, departure: Departure) -> Entry | None:
        name = departure.name
        if departure.kind == "market":
            return self.values[departure.fact_id].entry
        if departure.kind == "formula":
            return self._revisions(RuleFormula).get(id=departure.fact_id).entry
        if departure.kind == "territory":
            return self._revisions(Territory).filter(name=name)[0].entry

        def value(row: RuleSet) -> object:
            return row.rules().get(name) if departure.kind == "constant" else getattr(row, name)

        # A later revision that left this figure alone is somebody else's doing.
        unchanged = list(takewhile(lambda row: value(row) == value(self.rule_sets[0]), self.rule_sets))
        return unchanged[-1].entry if unchanged else None


def own_figure_json(own: OwnFigure) -> dict[str, Any]:
    return {
        "kind": own.kind,
        "subject": own.subject,
        "detail": own.detail,
        "months": list(map(iso_month, own.months)),
        "values": list(map(_text, own.values)),
        "source": own.source,
        "effect": money(own.effect_eur),
    }


def _exclusions(year: Year) -> list[dict[str, Any]]:
    """Art. 2.3: one for each version of a network that is excluded in some month of the year."""
    months: dict[inputs.Network, list[date]] = defaultdict(list)
    for code in sorted(year.inputs.networks):
        for month in months_of(year.summary.year):
            if (network := year.inputs.network(code, month)) and network.excluded:
                months[network].append(month)
    if not months:
        return []
    versions = Network.objects.select_related("entry").in_bulk([network.id for network in months])
    codes = {network.code for network in months}
    volumes = year.position.rows(Volume, inputs.Volume, network__in=codes, month__year=year.summary.year)
    return [_exclusion(versions[network.id], excluded, volumes) for network, excluded in months.items()]


def _exclusion(network: Network, months: list[date], volumes: list[inputs.Volume]) -> dict[str, Any]:
    own = [volume for volume in volumes if volume.network == network.code and volume.month in months]
    return {
        "network": network.code,
        "name": network.name,
        "months": list(map(iso_month, months)),
        "months_without_figures": [iso_month(month) for month in sorted(set(months) - {row.month for row in own})],
        "heat_mwh": figure(sum((row.heat_mwh for row in own), Decimal(0)), HEAT_PLACES) if own else None,
        "R": money(sum((row.revenue_eur for row in own), Decimal(0))) if own else None,
        **_who_and_why(network.entry),
    }
