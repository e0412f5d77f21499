"""An operator's year: totals, completeness and the position against the cap (Art. 4.1, 7.1, 8.1)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext

from registers.months import months_of
from tariffs.method import articles
from tariffs.method.arithmetic import EXACT, ZERO
from tariffs.method.inputs import Inputs, Network, Profile
from tariffs.method.months import MonthTotals, total_if_whole
from tariffs.method.production_mix import Mix, find_mix
from tariffs.method.quantities import days_in_doubt
from tariffs.method.rules import Rules
from tariffs.method.trace import Gap, Notice
from tariffs.method.unentered import driver_gaps, volume_gaps


@dataclass(frozen=True)
class Totals:
    """Sums of cells. Where a cell has no cap, only `priced_revenue_eur` is comparable with `cap_eur`."""

    heat_mwh: Decimal
    revenue_eur: Decimal
    priced_revenue_eur: Decimal
    cap_eur: Decimal
    conventional_eur: Decimal | None
    ante_eur: Decimal | None
    priced: bool  # every cell has its cap

    @classmethod
    def of(cls, months: list[MonthTotals]) -> "Totals":
        with_lines = [month for month in months if month.charges]
        with localcontext(EXACT):
            return cls(
                sum((month.heat_mwh for month in months), ZERO),
                sum((month.revenue_eur for month in months), ZERO),
                sum((month.priced_revenue_eur for month in months), ZERO),
                sum((month.cap_eur for month in months), ZERO),
                total_if_whole([month.conventional_eur for month in with_lines]),
                total_if_whole([month.ante_eur for month in with_lines]),
                not any(month.gaps for month in months),
            )

    @property
    def headroom_eur(self) -> Decimal:
        return self.cap_eur - self.priced_revenue_eur


@dataclass(frozen=True)
class NetworkYear:
    network: Network  # as in its last month of the year
    service: list[date]  # the months that count
    mix: Mix | None
    coefficient: Decimal
    months: dict[date, MonthTotals]
    totals: Totals
    volume_gaps: list[Gap]
    value_gaps: list[Gap]
    contract_gaps: list[Gap]

    @property
    def old_prices_may_stay(self) -> bool | None:
        """Art. 8.1, on the months entered so far; `None` where the two sides do not cover the same cells."""
        if self.totals.ante_eur is None or not self.totals.priced or self.contract_gaps:
            return None
        return articles.old_prices_may_stay(self.totals.ante_eur, self.totals.cap_eur)


@dataclass(frozen=True)
class YearSummary:
    year: int
    rules: Rules
    profile: Profile | None
    networks: list[NetworkYear]
    excluded: list[Network]
    totals: Totals
    safeguard_cap_eur: Decimal | None
    safeguard_chosen: bool
    has_contracts: bool
    notices: list[Notice]

    @property
    def in_scope(self) -> bool:
        return self.profile is None or articles.in_scope(self.profile.power_mw, self.rules)

    @property
    def cap_gaps(self) -> list[Gap]:
        """What VR lacks."""
        return self._gaps(network.volume_gaps + network.value_gaps for network in self.networks)

    @property
    def safeguard_gaps(self) -> list[Gap]:
        """What VS lacks."""
        return self._gaps(network.volume_gaps + network.contract_gaps for network in self.networks)

    def _gaps(self, by_network: Iterable[list[Gap]]) -> list[Gap]:
        return list(dict.fromkeys(gap for gaps in by_network for gap in gaps)) if self.networks else [Gap("networks")]

    @property
    def gaps(self) -> list[Gap]:
        """What the binding cap lacks: under the safeguard the avoided cost is not needed (Art. 9.2)."""
        return self.safeguard_gaps if self.safeguard_chosen else self.cap_gaps

    @property
    def complete(self) -> bool:
        return not self.gaps

    @property
    def binding_cap_eur(self) -> Decimal | None:
        return self.safeguard_cap_eur if self.safeguard_chosen else self.totals.cap_eur

    @property
    def headroom_eur(self) -> Decimal | None:
        """Negative when the binding cap is passed. Judged on the operator's total (Art. 4.1)."""
        if not self.safeguard_chosen:
            return self.totals.headroom_eur
        # Contracts that cover only some of the cells would make any revenue look excessive.
        if self.safeguard_cap_eur is None or any(network.contract_gaps for network in self.networks):
            return None
        return self.safeguard_cap_eur - self.totals.revenue_eur

    @property
    def excess_eur(self) -> Decimal | None:
        """Art. 8.2."""
        return None if self.headroom_eur is None else max(-self.headroom_eur, ZERO)

    def by_month(self) -> dict[date, Totals]:
        """The months that have figures."""
        months: dict[date, list[MonthTotals]] = defaultdict(list)
        for network in self.networks:
            for month, totals in network.months.items():
                months[month].append(totals)
        return {month: Totals.of(months[month]) for month in sorted(months)}


def summarise(
    inputs: Inputs, year: int, months: Iterable[MonthTotals], through: int = 12, earlier: YearSummary | None = None
) -> YearSummary:
    """`through` stops at that month, for the year-to-date position.

    `earlier` differs at most in some months: a network that has the very same ones is taken from it.
    """
    rules, calendar = inputs.rules(year), months_of(year)[:through]
    by_network: dict[str, dict[date, MonthTotals]] = defaultdict(dict)
    for totals in months:
        by_network[totals.network][totals.month] = totals
    networks, excluded = [], []
    same = {own.network.code: own for own in earlier.networks if _has(own, by_network)} if earlier else {}
    if earlier and len(same) == len(earlier.networks):
        return earlier
    for code in sorted(inputs.networks):
        if code in same:
            networks.append(same[code])
            continue
        versions = {month: version for month in calendar if (version := inputs.network(code, month))}
        service = [month for month, version in versions.items() if not version.excluded]
        if service:
            networks.append(_network_year(inputs, versions[service[-1]], service, by_network[code]))
        elif versions:
            excluded.append(versions[max(versions)])
    counted = [totals for network in networks for totals in network.months.values()]
    profile = inputs.profile(year)
    return YearSummary(
        year,
        rules,
        profile,
        networks,
        excluded,
        Totals.of(counted),
        safeguard_cap_of(inputs, year, counted),
        year in inputs.safeguard_years,
        bool(inputs.terms),
        list(_notices(inputs, rules, calendar, profile, networks)),
    )


def _has(own: NetworkYear, by_network: dict[str, dict[date, MonthTotals]]) -> bool:
    months = by_network[own.network.code]
    return all(own.months.get(month) is months.get(month) for month in own.service)


def _network_year(inputs: Inputs, network: Network, service: list[date], known: dict[date, MonthTotals]) -> NetworkYear:
    year, code = service[0].year, network.code
    months = {month: known[month] for month in service if month in known}
    return NetworkYear(
        network,
        service,
        find_mix(inputs, code, year),
        _coefficient(inputs, code, year),
        months,
        Totals.of(list(months.values())),
        list(volume_gaps(inputs, code, service, months)),
        [gap for totals in months.values() for gap in totals.gaps],
        [*(gap for totals in months.values() for gap in totals.contract_gaps), *driver_gaps(code, months)],
    )


def _coefficient(inputs: Inputs, network: str, year: int) -> Decimal:
    granted = inputs.coefficients.get((network, year))
    return granted.coefficient if granted else inputs.rules(year)["k_salvaguardia"]


def safeguard_cap_of(inputs: Inputs, year: int, months: Iterable[MonthTotals]) -> Decimal | None:
    """VS of months that count; `None` with no line, or with one that cannot be priced."""
    conventional: dict[str, Decimal] = defaultdict(Decimal)
    with localcontext(EXACT):
        for totals in months:
            if totals.charges:
                if totals.conventional_eur is None:
                    return None
                conventional[totals.network] += totals.conventional_eur
        weighted = (_coefficient(inputs, code, year) * amount for code, amount in conventional.items())
        return articles.safeguard_cap_eur(sum(weighted, ZERO)) if conventional else None


def _notices(
    inputs: Inputs, rules: Rules, calendar: list[date], profile: Profile | None, networks: list[NetworkYear]
) -> Iterator[Notice]:
    if profile and not articles.in_scope(profile.power_mw, rules):
        yield Notice("out_of_scope")
    for month in calendar:
        cmem = inputs.market.find("CMEM", month)
        if cmem and articles.cmem_is_exceptional(cmem.flat(rules), rules):
            yield Notice("cmem_high", month=month)
    for network in networks:
        if any(totals.negative_environment for totals in network.months.values()):
            yield Notice("negative_environmental", network.network.code)
        if any(map(_ceiling_raises, network.months.values())):
            yield Notice("ceiling_raises", network.network.code)
    if doubtful := {term[:2] for term in inputs.terms if days_in_doubt(term)}:
        used = {charge[1:] for network in networks for totals in network.months.values() for charge in totals.charges}
        yield from (Notice("daily_unit", " / ".join(charge)) for charge in sorted(doubtful & used))


def _ceiling_raises(totals: MonthTotals) -> bool:
    """A chained price starts from a value that is never capped, and the capped quotation then falls less."""
    conventional, ante = totals.conventional_eur, totals.ante_eur
    return conventional is not None and ante is not None and conventional > ante > 0
