"""A forecast's assumptions, and what it lacks, as sentences."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from registers.formats import euro, month_name, number, spoken_months
from reporting.forecast.assumed import Assumed
from reporting.forecast.estimates import OpenCell
from reporting.forecast.projection import Forecast
from tariffs.market.names import series_name
from tariffs.results.wording import describe_gaps

_NAMED_NETWORKS = 5
_CARRIED = {
    "market": gettext_noop("Non ancora pubblicati per %(months)s e presunti uguali a %(since)s: %(names)s."),
    "index": gettext_noop("Indici dei contratti presunti, per %(months)s, uguali a %(since)s: %(names)s."),
    "gas_index": gettext_noop(
        "Quotazioni del gas nei contratti che, per %(months)s, seguono CMEM in proporzione da %(since)s: %(names)s."
    ),
    "declared": gettext_noop("Reti con prezzi dichiarati presunti, per %(months)s, uguali a %(since)s: %(names)s."),
}


def assumptions(forecast: Forecast) -> list[str]:
    found = [*figures(forecast), *_gas(forecast), *carried(forecast.assumed)]
    if forecast.deductions_eur:
        message = _("Dal vincolo sono detratti %(amount)s di eccedenze precedenti (art. 8.2).")
        found.append(message % {"amount": euro(forecast.deductions_eur)})
    return found


def figures(forecast: Forecast, *, drivers: bool = True) -> Iterator[str]:
    scenario, months = forecast.scenario, forecast.estimates.open_months
    if not months:
        yield _("Calore e ricavi di tutti i mesi sono già nel registro: non sono stimati.")
        return
    if len(months) < 12:
        yield _("Calore e ricavi già nel registro restano come sono.")
    if profiled := [month for month in months if month.month not in scenario.heat_mwh]:
        message = _("Calore di %(months)s: %(percent)s%% di quello degli stessi mesi del %(year)s.")
        values = {"percent": number(scenario.heat_percent), "year": forecast.summary.year - 1}
        yield message % {"months": spoken_months(profiled), **values}
    for month in months:
        if month.month in scenario.heat_mwh:
            message = _("Calore di %(month)s: %(heat)s MWh, ripartiti tra le reti e le categorie ancora senza dati.")
            yield message % {"month": month_name(month), "heat": number(scenario.heat_mwh[month.month])}
    if scenario.price_eur_mwh is not None:
        yield _("Prezzo del calore stimato: %(price)s €/MWh.") % {"price": number(scenario.price_eur_mwh)}
    elif scenario.last_price:
        yield _("Prezzo del calore stimato: per ogni rete e categoria, quello del suo ultimo mese inserito.")
    else:
        yield _(
            "Prezzo del calore stimato: per ogni rete e categoria, la sua media dell’anno finora "
            "o, se manca, quella dell’anno prima."
        )
    if forecast.summary.has_contracts and drivers:
        yield _("Quantità dei contratti: dall’ultimo mese inserito; l’energia segue il calore, le quote fisse restano.")


def _gas(forecast: Forecast) -> Iterator[str]:
    gas, assumed = forecast.scenario.gas, forecast.assumed
    months = spoken_months(assumed.gas_months)
    if gas and months:
        message = _("Prezzo del gas (CMEM) per %(months)s: %(price)s %(unit)s.")
        yield message % {"months": months, "price": number(gas.value), "unit": gas.unit}
    elif gas:
        yield _("CMEM è pubblicato per tutto l’anno: il prezzo del gas indicato non è usato.")
    elif months and assumed.last_gas and forecast.scenario.carry_forward:
        message = _("Prezzo del gas (CMEM) per %(months)s: %(price)s %(unit)s, l’ultimo pubblicato.")
        yield message % {
            "months": months,
            "price": number(assumed.last_gas.brackets[0].value),
            "unit": assumed.last_gas.unit,
        }


def carried(assumed: Assumed) -> Iterator[str]:
    alike: dict[tuple[str, date, str], list[str]] = {}
    for (kind, subject, since), months in assumed.carried.items():
        if (kind, subject) != ("market", "CMEM"):
            name = series_name(subject) if kind == "market" else subject
            alike.setdefault((kind, since, spoken_months(months)), []).append(name)
    for (what, since, period), names in alike.items():
        yield _(_CARRIED[what]) % {"months": period, "since": month_name(since), "names": ", ".join(sorted(names))}


def lacking(forecast: Forecast) -> list[str]:
    """Why the year's end cannot be told."""
    estimates, found = forecast.estimates, []
    if estimates.without_heat:
        message = _("Per %(networks)s manca il calore dell’anno prima: indica il calore previsto per %(months)s.")
        found.append(message % _where(estimates.without_heat))
    if estimates.without_price:
        message = _("Per %(networks)s non c’è ancora un prezzo da cui partire: indica il prezzo del calore.")
        found.append(message % _where(estimates.without_price))
    gaps = [gap for gap in forecast.summary.gaps if gap.kind != "volume" or not found]
    return found + [missing.text for missing in describe_gaps(gaps)]


def _where(cells: list[OpenCell]) -> dict[str, str]:
    networks = sorted({cell.network for cell in cells})
    named = ", ".join(networks[:_NAMED_NETWORKS]) + ("…" if networks[_NAMED_NETWORKS:] else "")
    return {"networks": named, "months": spoken_months(cell.month for cell in cells)}
