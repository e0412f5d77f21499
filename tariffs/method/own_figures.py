"""The operator's own figures and choices that stand in place of the usual ones, and what each is worth."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from tariffs.method.inputs import DeclaredGamma, DeclaredPrice, Readings
from tariffs.method.production_mix import find_mix
from tariffs.method.repricing import Reached, Repricing


class OwnFigure(NamedTuple):
    kind: Literal["price", "gamma", "reading", "coefficient", "pcs", "gas_vat", "non_domestic"]
    subject: str  # a network, a category, or the reading's name
    values: tuple[Decimal | str, ...]  # each that was used, once
    effect_eur: Decimal | None  # the cap, less the cap without it; `None` where nothing can take its place
    source: str = ""
    months: tuple[date, ...] = ()  # empty: the whole year
    detail: str = ""  # the kind of price


def own_figures(priced: Repricing) -> list[OwnFigure]:
    networks = sorted({network.code for network in priced.networks})
    found = [*_prices(priced), *_gammas(priced, networks), *_coefficients(priced, networks)]
    # These have a default, so they are worth a line only where they move the cap.
    defaulted = [*_readings(priced), *_calorific_values(priced), *_of_categories(priced)]
    return found + [figure for figure in defaulted if figure.effect_eur != 0]


def _of_network(code: str) -> Reached:
    return lambda network, _month: network == code


def _prices(priced: Repricing) -> Iterator[OwnFigure]:
    inputs = priced.inputs
    groups: dict[tuple[str, str, str], set[DeclaredPrice]] = defaultdict(set)
    for price in inputs.declared_prices.values():
        if (price.network, price.month) in priced.months:
            groups[price.network, price.kind, price.source].add(price)
    for (network, kind, source), prices in sorted(groups.items()):
        name = ("price", network, kind, source)
        others = {key: price for key, price in inputs.declared_prices.items() if price not in prices}
        effect = priced.effect_eur(name, replace(inputs, declared_prices=others), _of_network(network))
        values, months = sorted({price.value for price in prices}), sorted({price.month for price in prices})
        yield OwnFigure("price", network, tuple(values), effect, source, tuple(months), kind)


def _gammas(priced: Repricing, networks: list[str]) -> Iterator[OwnFigure]:
    for network in networks:
        mix = find_mix(priced.inputs, network, priced.year)
        if mix and isinstance(mix.origin, DeclaredGamma):
            yield OwnFigure("gamma", network, (mix.gamma,), None, mix.origin.justification)


def _coefficients(priced: Repricing, networks: list[str]) -> Iterator[OwnFigure]:
    inputs = priced.inputs
    for network in networks if priced.safeguard else ():
        if granted := inputs.coefficients.get((network, priced.year)):
            others = {key: other for key, other in inputs.coefficients.items() if other is not granted}
            effect = priced.effect_eur(
                ("coefficient", network), replace(inputs, coefficients=others), _of_network(network)
            )
            yield OwnFigure("coefficient", network, (granted.coefficient,), effect, granted.decision)


def _readings(priced: Repricing) -> Iterator[OwnFigure]:
    inputs = priced.inputs
    chosen = inputs.readings_of(priced.year)
    for name, usual in Readings._field_defaults.items():
        if name != "from_year" and (value := getattr(chosen, name)) != usual:
            readings = [other._replace(**{name: usual}) for other in inputs.readings]
            effect = priced.effect_eur(("reading", name), replace(inputs, readings=readings))
            yield OwnFigure("reading", name, (str(value).lower(),), effect)


def _calorific_values(priced: Repricing) -> Iterator[OwnFigure]:
    inputs = priced.inputs
    values: dict[str, set[Decimal]] = defaultdict(set)
    for network in priced.networks:
        if network.pcs_gj_smc:
            values[network.code].add(network.pcs_gj_smc)
    for code, used in sorted(values.items()):
        usual = {code: [version._replace(pcs_gj_smc=None) for version in inputs.networks[code]]}
        effect = priced.effect_eur(("pcs", code), replace(inputs, networks=inputs.networks | usual), _of_network(code))
        yield OwnFigure("pcs", code, tuple(sorted(used)), effect)


def _of_categories(priced: Repricing) -> Iterator[OwnFigure]:
    inputs = priced.inputs

    def effect_of(code: str, **usual: Any) -> Decimal | None:
        versions = [version._replace(**usual) for version in inputs.categories[code]]
        return priced.effect_eur((*usual, code), replace(inputs, categories=inputs.categories | {code: versions}))

    for code, versions in sorted(inputs.categories.items()):
        if rates := {version.gas_vat_percent for version in versions if version.gas_vat_percent is not None}:
            yield OwnFigure("gas_vat", code, tuple(sorted(rates)), effect_of(code, gas_vat_percent=None))
        if any(version.non_domestic for version in versions):
            yield OwnFigure("non_domestic", code, ("true",), effect_of(code, non_domestic=False))
