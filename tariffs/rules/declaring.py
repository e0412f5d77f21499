"""Turns what an operator declares, for several networks and months and in a bill's unit, into the register's rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from registers.dated import in_service
from registers.masterdata.models import Network
from registers.months import months_between
from registers.refusals import Problem, Refused
from tariffs.rules.models import DeclaredPrice, OperatorReadings, RuleSet

PER_SMC = "€/Smc"
MOST_MONTHS = 36
OWN_UNITS = {"gas": "€/GJ", "other_components": "€/GJ", "pellet": "€/t", "oil": "€/1000 l"}
UNITS = (*dict.fromkeys(OWN_UNITS.values()), PER_SMC)

_PLACES = 12


@dataclass
class Declaration:
    kind: str
    value: Decimal
    source: str
    month: date
    last_month: date | None = None
    unit: str = ""  # empty: the kind's own
    excise_class: str = ""

    def months(self) -> list[date]:
        months = list(months_between(self.month, self.last_month or self.month))
        if not 0 < len(months) <= MOST_MONTHS:
            message = _("Il periodo finisce prima di iniziare, o supera %(most)s mesi.") % {"most": MOST_MONTHS}
            raise Refused([Problem(message, field="last_month")])
        return months

    def check_unit(self) -> None:
        own = OWN_UNITS[self.kind]
        units = (own, PER_SMC) if own == "€/GJ" else (own,)
        if self.unit and self.unit not in units:
            message = _("Questo prezzo si dichiara in %(unit)s.") % {"unit": ", ".join(units)}
            raise Refused([Problem(message, field="unit")])


class Declarer:
    """Of one operator. `arriving` are networks that the same write records."""

    def __init__(self, operator: str | None, arriving: Iterable[Network] = ()) -> None:
        self.operator = operator
        self.networks = {row.key: row for row in (*Network.objects.current(operator), *arriving)}.values()

    def prices(self, declaration: Declaration, networks: Sequence[str]) -> list[DeclaredPrice]:
        """A range leaves out the months in which a network is not in service. Raises `Refused`."""
        declaration.check_unit()
        months, found = declaration.months(), []
        for code in dict.fromkeys(networks):
            versions = [row for row in self.networks if row.code == code]
            served = [(month, in_service(versions, month)) for month in months]
            if len(months) > 1 or declaration.unit == PER_SMC:
                served = [(month, network) for month, network in served if network or not versions]
            if not served:
                message = _("La rete %(network)s non è in servizio in quel periodo.") % {"network": code}
                raise Refused([Problem(message, field="network")])
            found += [self._price(declaration, code, *pair) for pair in served]
        return found

    def _price(self, declaration: Declaration, code: str, month: date, network: Network | None) -> DeclaredPrice:
        """The source keeps the figure as it was declared."""
        value, source = declaration.value, declaration.source
        if declaration.unit == PER_SMC:
            pcs = self._pcs(network, month.year)
            source += f" ({value:f} {PER_SMC}, PCS {pcs.normalize():f} GJ/Smc)".replace(".", ",")
            value = Decimal(f"{round(value / pcs, _PLACES).normalize():f}")
        place = {"network": code, "month": month, "kind": declaration.kind, "excise_class": declaration.excise_class}
        return DeclaredPrice(operator_id=self.operator, **place, value=value, source=source)

    def _pcs(self, network: Network | None, year: int) -> Decimal:
        """The one by which the method divides that network's gas bill."""
        chosen = [row for row in self._readings if row.from_year <= year]
        local = network and (not chosen or chosen[-1].local_pcs) and network.pcs_gj_smc
        return local or self._reference_pcs[min(self._reference_pcs, key=lambda known: abs(known - year))]

    @cached_property
    def _readings(self) -> list[OperatorReadings]:
        return list(OperatorReadings.objects.current(self.operator).order_by("from_year"))

    @cached_property
    def _reference_pcs(self) -> dict[int, Decimal]:
        return {row.year: row.rules()["PCS_rif"] for row in RuleSet.objects.current(None)}
