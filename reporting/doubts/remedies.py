"""Where a doubted figure is corrected."""

from registers.doubts.doubt import Doubt
from registers.pages.parameters import link

_FORMS = {
    "registers.operatorprofile": "edit_profile",
    "registers.category": "edit_category",
    "registers.production": "edit_production",
    "tariffs.declaredgamma": "edit_declared_gamma",
    "tariffs.declaredprice": "edit_declared_price",
}


def remedy_of(vat: str, year: int, doubt: Doubt) -> str:
    if doubt.url:
        return doubt.url
    key = dict(zip(getattr(doubt.model, "KEY", ()), doubt.key, strict=False))
    match doubt.table:
        case "registers.volume":
            return link("volume_grid", vat, year, network=key["network"], month=key["month"])
        case "tariffs.driver":
            return link("driver_grid", vat, year, network=key["network"])
        case "tariffs.indexvalue":
            return link("indices", vat, year=year)
        case "tariffs.term":
            return link("contract", vat, contract_type=key["contract_type"])
        case "tariffs.chargedprice":
            return link("charged_prices", vat, year, contract_type=key["contract_type"])
        case "tariffs.marketvalue":
            return link("market_series", year, key["series"], zone=key["zone"], user_class=key["user_class"])
        case table if table in _FORMS and doubt.row:
            return link(_FORMS[table], vat, doubt.row, next=link("doubts", vat, year))
    return ""
