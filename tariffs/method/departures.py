"""Where the rules and values behind a year's cap differ from a reference, and what each difference is worth.

The reference is what the release ships, or a regulator's own rules and values.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal, localcontext
from functools import cache
from typing import Any, Literal, NamedTuple

from tariffs.method.arithmetic import EXACT, round_half_up
from tariffs.method.inputs import Driver, Inputs, Territory, Volume
from tariffs.method.market import Market, Schedule
from tariffs.method.repricing import AnsweringMarket, Lookup, Repricing
from tariffs.method.rules import DEFINITIONS, OTHER_AREA, OwnFormula, Rules
from tariffs.method.series import SERIES

_SETTINGS = ("fuel_without_gas", "excise_by_category")
_COMPARED_PLACES = 12  # the same price in two units is one price


class Reference(NamedTuple):
    rule_sets: dict[int, Rules]
    market: Market
    territories: dict[str, Territory]


class Departure(NamedTuple):
    kind: Literal["constant", "setting", "formula", "market", "territory"]
    name: str  # a symbol, a field of the rule set, a kind of area, a series or a territory
    used: Decimal | str | None  # `None`: left out
    reference: Decimal | str | None  # `None`: the reference has none
    effect_eur: Decimal | None = None  # the cap, less the cap with the reference's figure put back; `None`: unknown
    unit: str = ""
    place: str = ""  # zone and class
    months: tuple[date, ...] = ()  # empty: the whole year
    source: str = ""
    fact_id: int = 0  # of the rule set or the market value used


class Comparison(NamedTuple):
    cap_eur: Decimal | None  # the binding one, of the cells that can be priced
    effect_eur: Decimal | None  # of all departures at once, which need not be the sum of each
    departures: list[Departure]
    unmatched: list[Departure]  # used, where the reference has nothing to put in their place

    @property
    def reference_cap_eur(self) -> Decimal | None:
        """With every departure put back, and the unmatched figures left as they are."""
        return None if self.cap_eur is None or self.effect_eur is None else self.cap_eur - self.effect_eur


def compare(
    inputs: Inputs, reference: Reference, year: int, volumes: Iterable[Volume], drivers: Iterable[Driver] = ()
) -> Comparison:
    return compare_priced(Repricing(inputs, year, volumes, drivers), reference)


def compare_priced(priced: Repricing, reference: Reference) -> Comparison:
    comparer = _Comparer(priced, reference)
    with localcontext(EXACT):
        departures = [*comparer.rules(), *comparer.territories(), *comparer.values()]
    if len(departures) > 1:
        effect = priced.effect_eur("departures", comparer.restored)
    else:
        effect = departures[0].effect_eur if departures else Decimal(0)
    return Comparison(priced.cap_eur, effect, departures, comparer.unmatched)


def _with_rules(inputs: Inputs, year: int, changes: dict[str, Any]) -> Inputs:
    """`changes` maps a field of the rule set to its value or, for a dictionary, to its changed items."""
    rules = inputs.rules(year)
    fields: dict[str, Any] = {
        name: {key: item for key, item in (getattr(rules, name) | new).items() if item is not None}
        if isinstance(new, dict)
        else new
        for name, new in changes.items()
    }
    return replace(inputs, rule_sets=inputs.rule_sets | {year: replace(rules, **fields)})


def _written(formula: OwnFormula | None) -> str | None:
    return "; ".join(f"{row.name} = {' '.join(row.formula.split())}" for row in formula.rows) if formula else None


def _lacks_fuel(rules: Rules) -> bool:
    return bool(rules.lacks("oil" if rules.fuel_without_gas == "oil" else "pellet"))


class _Comparer:
    def __init__(self, priced: Repricing, reference: Reference) -> None:
        self.priced, self.inputs, self.year, self.reference = priced, priced.inputs, priced.year, reference
        self.used = self.inputs.rules(self.year)
        self.restored = self.inputs  # with each departure found so far put back
        self.unmatched: list[Departure] = []

    def _put_back(self, **changes: Any) -> Decimal | None:
        self.restored = _with_rules(self.restored, self.year, changes)
        return self.priced.effect_eur(("rules", repr(changes)), _with_rules(self.inputs, self.year, changes))

    def rules(self) -> Iterator[Departure]:
        used, known = self.used, self.reference.rule_sets.get(self.year)
        if known is None:
            self.unmatched += [self._constant(symbol, None) for symbol in used.constants]
            yield from self._formulas(None)
            return
        for name in _SETTINGS:
            if (own := getattr(used, name)) != (other := getattr(known, name)):
                effect = self._put_back(**{name: other})
                yield Departure("setting", name, str(own).lower(), str(other).lower(), effect, fact_id=used.id)
        yield from self._constants(known)
        yield from self._formulas(known)

    def _formulas(self, known: Rules | None) -> Iterator[Departure]:
        for area in sorted({network.area for network in self.priced.networks}):
            own, other = self.used.formulas.get(area), known.formulas.get(area) if known else None
            if _written(own) == _written(other):
                continue
            source = "; ".join(dict.fromkeys(row.source for row in own.rows if row.source)) if own else ""
            found = Departure(
                "formula", area, _written(own), _written(other), source=source, fact_id=own.id if own else 0
            )
            if known and (other or area != OTHER_AREA or not _lacks_fuel(known)):
                yield found._replace(effect_eur=self._put_back(formulas={area: other}))
            else:
                self.unmatched.append(found)

    def _constants(self, known: Rules) -> Iterator[Departure]:
        used = self.used
        # The rule set is the installation's: another operator's fuel is nothing to a cap that cannot read it.
        gas_alone = not used.formulas and all(network.area != OTHER_AREA for network in self.priced.networks)
        read = [name for name, about in DEFINITIONS.items() if not (gas_alone and about.group in ("oil", "pellet"))]
        differing = [symbol for symbol in read if used.get(symbol) != known.get(symbol)]
        one_sided = [symbol for symbol in differing if None in (used.get(symbol), known.get(symbol))]
        for symbol in differing:
            group, departure = DEFINITIONS[symbol].group, self._constant(symbol, known.get(symbol))
            if symbol not in known.constants and group in ("oil", "pellet") and known.lacks(group):
                self.unmatched.append(departure)
                continue
            # A term of the formula comes or goes whole: its first constant carries the effect.
            together = [s for s in one_sided if DEFINITIONS[s].group == group] if symbol in one_sided else [symbol]
            back = {name: known.constants.get(name) for name in together}
            yield departure._replace(effect_eur=self._put_back(constants=back) if symbol == together[0] else Decimal(0))

    def _constant(self, symbol: str, reference: Decimal | None) -> Departure:
        used, unit = self.used, DEFINITIONS[symbol].unit
        source = used.constants[symbol].source if symbol in used.constants else ""
        return Departure("constant", symbol, used.get(symbol), reference, unit=unit, source=source, fact_id=used.id)

    def territories(self) -> Iterator[Departure]:
        inputs = self.inputs
        for name in sorted({network.territory for network in self.priced.networks}):
            used, known = inputs.territories[name], self.reference.territories.get(name)
            departure = Departure("territory", name, ", ".join(used[1:]), known and ", ".join(known[1:]))
            if known is None:
                self.unmatched.append(departure)
            elif used != known:
                self.restored = replace(self.restored, territories=self.restored.territories | {name: known})
                other = replace(inputs, territories=inputs.territories | {name: known})
                yield departure._replace(effect_eur=self.priced.effect_eur(("territory", name), other))

    def values(self) -> Iterator[Departure]:
        """One for each schedule used and each figure that the reference has in its place."""
        groups: dict[tuple[Schedule, Decimal | None], list[Lookup]] = defaultdict(list)
        order = list(SERIES)
        worth_of = cache(self._worth)  # a schedule answers many lookups
        for lookup in sorted(self.priced.read, key=lambda lookup: (order.index(lookup.series), lookup[2:], lookup)):
            known = self.reference.market.find(*lookup)
            groups[self.priced.read[lookup], known and worth_of(known)].append(lookup)
        restored = AnsweringMarket(self.inputs.market, {})
        self.restored = replace(self.restored, market=restored)
        for (used, worth), lookups in groups.items():
            if worth is None:
                self.unmatched.append(self._value(used, None, lookups))
            elif worth != self._worth(used):
                back = {lookup: self.reference.market.get(*lookup) for lookup in lookups}
                restored.answers |= back
                yield self._value(used, back[lookups[0]], lookups)._replace(effect_eur=self._effect_of(back))

    def _effect_of(self, back: dict[Lookup, Schedule]) -> Decimal | None:
        other = replace(self.inputs, market=AnsweringMarket(self.inputs.market, dict(back)))
        months = {lookup.month for lookup in back}
        # A contract's formula can carry a value into later months.
        reached = None if self.priced.safeguard else lambda _network, month: month in months
        return self.priced.effect_eur(("market", *back), other, reached)

    def _worth(self, schedule: Schedule) -> Decimal:
        """In the method's unit; for a series with brackets, the typical user's average rate."""
        rules = self.used
        if SERIES[schedule.series].by_bracket:
            return round_half_up(schedule.charge_eur(rules["consumo"], rules) / rules["consumo"], _COMPARED_PLACES)
        return round_half_up(schedule.flat(rules), _COMPARED_PLACES)

    def _value(self, used: Schedule, known: Schedule | None, lookups: list[Lookup]) -> Departure:
        as_published = all(side.unit == used.unit and len(side.brackets) == 1 for side in (used, known or used))
        own, other = (
            side and (side.brackets[0].value if as_published else self._worth(side)) for side in (used, known)
        )
        zone = used.zone or (known.zone if known and len({lookup.zone for lookup in lookups}) == 1 else "")
        return Departure(
            "market",
            used.series,
            own,
            other,
            unit=used.unit if as_published else SERIES[used.series].units[0],
            place=", ".join(filter(None, (zone, used.user_class))),
            months=tuple(sorted({lookup.month for lookup in lookups})),
            source=used.source,
            fact_id=used.id,
        )
