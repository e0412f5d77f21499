"""An AIEL survey, as published, becomes the pellet price without VAT (Art. 6.2)."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from registers.months import iso_month
from registers.refusals import Problem, Refused
from tariffs.market.loading import load_market
from tariffs.market.models import MarketValue, bracket

_PLACES = 12


def survey_value(
    month: date, last_month: date, price_eur_t: Decimal, *, with_vat: bool, vat_percent: Decimal | None = None
) -> MarketValue:
    """The VAT taken out is that of the survey's month, unless a rate is given. The source keeps both figures."""
    source = f"AIEL, ENplus A1 in autobotte, rilevazione di {iso_month(month)}"
    net = price_eur_t
    if with_vat:
        rate = _vat_percent(month) if vat_percent is None else vat_percent
        net = round(price_eur_t * 100 / (100 + rate), _PLACES).normalize()
        source += f": {price_eur_t:f} €/t con IVA al {rate:f}%".replace(".", ",")
    period = {"first_month": month, "last_month": last_month}
    return MarketValue(series="PELLET", unit="€/t", brackets=[bracket(net)], source=source, **period)


def _vat_percent(month: date) -> Decimal:
    if schedule := load_market(month, month).find("IVA_PELLET", month):
        return schedule.brackets[0].value
    message = _("L’IVA sul pellet di quel mese non è tra i valori di mercato: indica l’aliquota.")
    raise Refused([Problem(message, field="vat_percent")])
