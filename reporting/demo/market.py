"""What the demo invents beside the shipped values: only what nobody has given us, and labelled so."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from registers.masterdata.models import Territory
from registers.recording import record
from tariffs import shipped
from tariffs.market.holes import into_holes
from tariffs.market.models import MarketValue, bracket
from tariffs.rules.models import RuleSet

ILLUSTRATIVE = "Valore illustrativo, non ufficiale"
INVENTED = "Costante inventata per la dimostrazione: non viene dalla deliberazione"

_OIL = {"PCI_o": "10", "eta_o": "0.9", "co": "12", "eo": "300", "D_CO2_o": "0.065", "ao_max": "9"}
# So that the first month that a visitor enters, November 2026, has a cap. December is left to show an estimate.
_LATEST = (("CMEM", "19.5", "€/GJ", 11), ("GASOLIO", "1350", "€/1000 l", 7))


def fill_holes(illustrative: Path, *, author: str) -> None:
    values = shipped.market_values(illustrative, second_hand=False)
    for series, figure, unit, since in _LATEST:
        period = {"first_month": date(2026, since, 1), "last_month": date(2026, 11, 1)}
        brackets = [bracket(Decimal(figure))]
        values.append(MarketValue(series=series, unit=unit, brackets=brackets, source=ILLUSTRATIVE, **period))
    held, territories = MarketValue.objects.current(None), list(Territory.objects.current(None))
    record(into_holes(values, held, territories), author=author, reason="Valori inventati per la dimostrazione")


def invent_oil_constants(*, author: str) -> None:
    constants = {
        symbol: {"value": value, "article": "6.1", "source": INVENTED, "status": "assumed"}
        for symbol, value in _OIL.items()
    }
    years = RuleSet.objects.current(None).filter(fuel_without_gas=RuleSet.Fuel.OIL)
    revised = [
        rules.revised(
            constants={**rules.constants, **constants}, basis=f"{rules.basis}; costanti del gasolio inventate"
        )
        for rules in years
    ]
    record(revised, author=author, reason="Costanti del gasolio inventate per la dimostrazione")
