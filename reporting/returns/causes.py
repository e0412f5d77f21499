"""Why a received return differs, in words.

A difference is stored as the disclosures' JSON has it: a departure, a declared price, or, of kind `figure`, a sealed
figure that does not follow from the return's own data.
"""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.formats import number
from reporting.disclosure import wording
from reporting.disclosure.wording import Item


class Cause(NamedTuple):
    kind: str
    name: str
    months: list[str]
    cause: str
    declared: str
    ours: str
    effect: Decimal | None  # in euros, declared less ours


def cause_of(item: Item) -> Cause:
    kind, effect = item["kind"], wording.amount(item["effect"])
    if kind == "figure":
        words = _figure_name(item), _shown(item["used"]), _shown(item["shipped"])
        return Cause(kind, item["name"], item.get("months", []), *words, effect)
    if kind == "price":
        words = wording.own_figure_name(item), wording.own_figure_value(item), _("dai valori di mercato")
        return Cause(kind, item["detail"], item["months"], *words, effect)
    words = (
        wording.departure_name(item),
        wording.departure_value(item, "used"),
        wording.departure_value(item, "shipped"),
    )
    return Cause(kind, item["name"], item["months"], *words, effect)


def _figure_name(item: Item) -> str:
    names = {
        "R": _("Ricavi"),
        "R_conventional": "R′",
        "safeguard_coefficient": _("Coefficiente di salvaguardia"),
        "cap": _("Vincolo"),
        "heat_mwh": _("Calore (MWh)"),
        "net_excess": _("Eccedenza"),
        "gamma": "γ",
        "in_scope": _("Soggetto al metodo"),
        "safeguard": _("Salvaguardia"),
    }
    name = wording.joined(names[item["name"]], item["place"], wording.months_in(item) if "months" in item else "")
    return _("%(name)s: non segue dai dati della comunicazione") % {"name": name}


def _shown(value: str | None) -> str:
    return {"true": _("sì"), "false": _("no"), None: "–"}.get(value) or number(Decimal(str(value)))
