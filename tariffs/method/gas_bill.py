"""Art. 5.2: the yearly gas bill of a typical user at one month's rates, without VAT."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.method.arithmetic import ZERO
from tariffs.method.inputs import Territory
from tariffs.method.market import Market, Schedule, market_gap
from tariffs.method.rules import Rules
from tariffs.method.series import EXCISE_CLASSES, METER_CLASSES, SERIES, TYPICAL_METER
from tariffs.method.trace import Gap, Incomplete, Step

BILL_SERIES = [code for code, series in SERIES.items() if series.part in ("energy", "fixed", "variable", "tax")]


class GasUser(NamedTuple):
    territory: Territory
    consumption_smc: Decimal
    excise_class: str
    pays_gs: bool = False
    meter_class: str = TYPICAL_METER

    def zone_and_class(self, code: str) -> tuple[str, str]:
        series = SERIES[code]
        user_class = {METER_CLASSES: self.meter_class, EXCISE_CLASSES: self.excise_class}.get(series.classes, "")
        return getattr(self.territory, series.zoning) if series.zoning else "", user_class

    def pays(self, code: str) -> bool:
        return (code != "GS" or self.pays_gs) and SERIES[code].only_in in ("", self.territory.gas_area)


class BillLine(NamedTuple):
    schedule: Schedule
    amount: Decimal  # €/GJ for the parts that follow the calorific value, else € a year

    @property
    def per_gj(self) -> bool:
        return SERIES[self.schedule.series].part == "energy"


@dataclass(frozen=True, eq=False)
class GasBill:
    """Every component but CMEM, which Art. 5.3 caps network by network. One bill serves many cells."""

    user: GasUser
    month: date
    lines: tuple[BillLine, ...]
    energy_eur_gj: Decimal
    yearly_eur: Decimal

    def others_eur_gj(self, pcs_gj_smc: Decimal) -> Decimal:
        return self.energy_eur_gj + self.yearly_eur / (self.user.consumption_smc * pcs_gj_smc)

    def steps(self) -> list[Step]:
        return [self._step(line) for line in self.lines]

    def _step(self, line: BillLine) -> Step:
        schedule, consumption = line.schedule, self.user.consumption_smc
        formula = ""
        if SERIES[schedule.series].by_bracket:
            shares = ((bracket.share_of(consumption), bracket.value) for bracket in schedule.brackets)
            formula = " + ".join(f"{share:f} × {value:f}" for share, value in shares if share) + f" {schedule.unit}"
        return schedule.step(line.amount, "€/GJ" if line.per_gj else "€/anno", "5.2", formula)


def gas_bill(user: GasUser, month: date, market: Market, rules: Rules) -> GasBill:
    lines: list[BillLine] = []
    gaps: list[Gap] = []
    for code in BILL_SERIES:
        if code == "CMEM" or not user.pays(code):
            continue
        zone, user_class = user.zone_and_class(code)
        schedule = market.find(code, month, zone, user_class)
        if schedule is None or not schedule.reaches(user.consumption_smc):
            gaps.append(market_gap(code, month, zone, user_class))
        elif SERIES[code].by_bracket:
            lines.append(BillLine(schedule, schedule.charge_eur(user.consumption_smc, rules)))
        else:
            lines.append(BillLine(schedule, schedule.flat(rules)))
    if gaps:
        raise Incomplete(*gaps)
    energy = sum((line.amount for line in lines if line.per_gj), ZERO)
    yearly = sum((line.amount for line in lines if not line.per_gj), ZERO)
    return GasBill(user, month, tuple(lines), energy, yearly)
