"""The rule sets, territories and market values that come with the product."""

import csv
from collections.abc import Iterator
from copy import deepcopy
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.db import transaction

from registers.ledger import chain
from registers.ledger.models import Fact
from registers.masterdata.models import Territory
from registers.months import from_iso_month
from registers.recording import record
from tariffs.market.holes import into_holes
from tariffs.market.models import INSTALL, MarketValue, bracket
from tariffs.method import inputs
from tariffs.method.market import Schedule
from tariffs.method.rules import Rules
from tariffs.rules.models import RuleSet
from tariffs.rules.sources import shipped_years

DATA = Path(__file__).parent / "data"
AUTHOR = "mtlt"


@transaction.atomic
def install() -> None:
    """Adds what the installation has never had. What an administrator entered, changed or withdrew stays as it is."""
    if _lacking():
        chain.lock(None)
        record(_lacking(), author=AUTHOR, reason="Valori forniti con il programma", action=INSTALL)


def schedules() -> list[Schedule]:
    """The market values of this release, whatever an installation holds. No two cover the same month and place."""
    return [value.schedule() for value in _market_values()]


def rule_sets() -> dict[int, Rules]:
    """The rules of this release by year, whatever an installation holds."""
    return {row.year: row.rules() for row in _rule_sets()}


def territories() -> dict[str, inputs.Territory]:
    return {row.name: inputs.Territory(row.name, row.gas_area, row.excise_zone) for row in _territories()}


def facts() -> list[Fact]:
    """All that a new installation starts with, not recorded."""
    return [*_rule_sets(), *_territories(), *_market_values()]


def _lacking() -> list[Fact]:
    shipped: list[Fact] = [*_rule_sets(), *_territories()]
    known = {model: set(model.objects.of(None).values_list(*model.KEY)) for model in (RuleSet, Territory)}
    lacking = [fact for fact in shipped if fact.key not in known[type(fact)]]  # type: ignore[index]
    territories = [*Territory.objects.current(None), *(fact for fact in lacking if isinstance(fact, Territory))]
    # Also what was shipped once and has been withdrawn since, so that it does not come back.
    held = [*MarketValue.objects.current(None), *MarketValue.objects.of(None).filter(second_hand=True)]
    return [*lacking, *into_holes(_market_values(), held, territories)]


def _market_values() -> list[MarketValue]:
    return [value for path in sorted(DATA.glob("valori*.csv")) for value in market_values(path, second_hand=True)]


def _rule_sets() -> Iterator[RuleSet]:
    for year in deepcopy(shipped_years()).values():
        yield RuleSet(**{name: year[name] for name in RuleSet.columns()})


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def _territories() -> Iterator[Territory]:
    for row in _rows(DATA / "territori.csv"):
        yield Territory(
            name=row["territorio"], region=row["regione"], gas_area=row["ambito"], excise_zone=row["zona_accisa"]
        )


def market_values(path: Path, *, second_hand: bool) -> list[MarketValue]:
    """Only for the project's own clean files: users' go through `tariffs.imports`."""
    values: dict[tuple[Any, ...], MarketValue] = {}
    for row in _rows(path):
        value = MarketValue(
            series=row["serie"],
            zone=row["zona"],
            user_class=row["classe"],
            first_month=from_iso_month(row["dal"]),
            last_month=from_iso_month(row["al"]),
            unit=row["unita"],
            brackets=[],
            source=row["fonte"],
            second_hand=second_hand,
        )
        above, up_to = (Decimal(row[name]) if row[name] else None for name in ("oltre_smc", "fino_a_smc"))
        values.setdefault(value.key, value).brackets.append(bracket(Decimal(row["valore"]), above, up_to))
    return list(values.values())
