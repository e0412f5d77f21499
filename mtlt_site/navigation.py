"""The menu, and the operator and year that a page is about."""

from functools import lru_cache
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from registers.access.rights import Right, access_of
from registers.masterdata.queries import operator_names
from registers.tuples import unpacks_to
from tariffs.results.years import open_years, years_with_rules

_OPERATOR, _YEAR, _BOTH = ("vat",), ("year",), ("vat", "year")


@unpacks_to(4)
class Item(NamedTuple):
    route: str
    label: Any
    right: Right
    arguments: tuple[str, ...] = ()
    also: tuple[str, ...] = ()  # routes of its pages whose address does not start with its own


MENU: dict[Any, list[Item]] = {
    _("L’anno"): [
        Item("home", _("Panoramica"), Right.READ, _BOTH),
        Item("volume_grid", _("Calore e ricavi"), Right.READ, _BOTH),
        Item("year", _("Registro"), Right.READ, _BOTH),
        Item("forecast", _("Previsione"), Right.READ, _BOTH),
        Item("safeguard", _("Salvaguardia"), Right.READ, _BOTH),
        Item("reconciliation", _("Riconciliazione"), Right.READ, _BOTH),
        Item("price_sheets", _("Listini"), Right.READ, _BOTH),
        Item("closing", _("Comunicazione annuale"), Right.READ, _BOTH),
    ],
    _("Dati"): [
        Item("imports", _("Importa file"), Right.ENTER, _OPERATOR),
        Item("master_data", _("Reti e categorie"), Right.READ, _OPERATOR),
        Item("contracts", _("Contratti"), Right.READ, _OPERATOR),
        Item("invoices", _("Fatture"), Right.READ, _OPERATOR),
        Item("documents", _("Documenti"), Right.READ, _OPERATOR),
    ],
    _("Controllo"): [
        Item("audit", _("Verifica"), Right.READ, _OPERATOR),
        Item("log", _("Storico"), Right.READ, _OPERATOR),
        Item("findings", _("Rilievi"), Right.READ, _OPERATOR),
        Item("method", _("Metodo"), Right.READ, _BOTH),
        Item("members", _("Persone e ruoli"), Right.MANAGE, _OPERATOR),
    ],
    _("Vigilanza"): [Item("filings", _("Comunicazioni"), Right.SUPERVISE, _YEAR, ("received_return",))],
    _("Installazione"): [
        Item("market", _("Valori di mercato"), Right.READ_SHARED, _YEAR),
        Item("shared_imports", _("Importa valori"), Right.ADMINISTER),
        Item("rule_sets", _("Regole"), Right.READ_SHARED),
        Item("shared_log", _("Storico comune"), Right.ADMINISTER),
        Item("new_operator", _("Nuovo esercente"), Right.ADMINISTER),
        Item("users", _("Utenti"), Right.ADMINISTER),
    ],
}
_ITEMS = [item for items in MENU.values() for item in items]


def place_of(request: HttpRequest, years: list[int]) -> dict[str, Any]:
    """The route's operator and year, else those last visited, else the first operator and the latest year begun."""
    route = request.resolver_match.kwargs if request.resolver_match else {}
    last, operators = request.session.get("place", {}), access_of(request).operators
    today = timezone.localdate().year
    place = {
        "vat": next((vat for vat in (route.get("vat"), last.get("vat"), *operators) if vat in operators), None),
        "year": next(
            (year for year in (route.get("year"), last.get("year")) if year in years),
            max((year for year in years if year <= today), default=today),
        ),
    }
    if place != last:
        request.session["place"] = place
    return place


def _provisional(request: HttpRequest, with_rules: list[int]) -> dict[str, int]:
    """On an operator's page about a year with no rule set: that year, and the one whose rules stand in."""
    route = request.resolver_match.kwargs if request.resolver_match else {}
    year = route.get("year", 0) if "vat" in route else 0
    last = max((known for known in with_rules if known <= year), default=year)
    return {"year": year, "last": last} if last != year else {}


@lru_cache(maxsize=4096)
def _url(route: str, *arguments: Any) -> str:
    return reverse(route, args=arguments)


def _here(request: HttpRequest, urls: dict[str, str]) -> Item | None:
    """The item that names the page's route, else the one whose address is the longest start of the page's."""
    route = request.resolver_match.url_name if request.resolver_match else None
    shown = [item for item in _ITEMS if item.route in urls]
    above = [item for item in shown if route in item.also or request.path.startswith(urls[item.route])]
    return max(above, key=lambda item: len(urls[item.route]), default=None)


def navigation(request: HttpRequest) -> dict[str, Any]:
    """Gives every template `nav` and `may`, the user's rights at the operator: `{% if may.enter %}`."""
    if not (hasattr(request, "user") and request.user.is_authenticated):
        return {}
    access, with_rules = access_of(request), years_with_rules()
    years = open_years(with_rules)
    place = place_of(request, years)
    rights = access.rights(place["vat"])

    def url(item: Item, **other: Any) -> str:
        return _url(item.route, *({**place, **other}[name] for name in item.arguments))

    urls = {item.route: url(item) for item in _ITEMS if item.right in rights}
    here = _here(request, urls)
    names = operator_names(access.operators)
    nav = {
        **place,
        "here": here.label if here else "",
        "operator_name": names.get(place["vat"], ""),
        "other_operators": [
            (name, f"{reverse('landing')}?vat={vat}") for vat, name in names.items() if vat != place["vat"]
        ],
        "years": [(year, url(here, year=year)) for year in years] if here and "year" in here.arguments else [],
        "provisional": _provisional(request, with_rules),
        "groups": [
            (title, [(item.label, urls[item.route], item is here) for item in items if item.route in urls])
            for title, items in MENU.items()
            if any(item.route in urls for item in items)
        ],
    }
    return {"nav": nav, "may": dict.fromkeys(map(str, rights), True)}
