"""How the figures of a network or month, kept under their JSON keys, are named and shown."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from reporting.exports.figures import HEAT_PLACES
from reporting.exports.tables import Column, Plain
from tariffs.method.arithmetic import CENT_PLACES, GAMMA_PLACES


def columns_by_key() -> dict[str, Column]:
    return {
        "network": Column("rete", _("Rete")),
        "name": Column("nome", _("Nome"), wide=True),
        "month": Column("mese", _("Mese")),
        "gamma": Column.number("gamma", "γ", GAMMA_PLACES),
        "heat_mwh": Column.number("calore_mwh", _("Calore erogato e fatturato (MWh)"), HEAT_PLACES),
        "R": Column.number("ricavi_eur", _("Ricavi (€)"), CENT_PLACES),
        "VR": Column.number("vincolo_ricavi_eur", _("Vincolo VR (€)"), CENT_PLACES),
        "R_conventional": Column.number("ricavi_convenzionali_eur", _("Ricavi convenzionali (€)"), CENT_PLACES),
        "safeguard_coefficient": Column.number("coefficiente_salvaguardia", _("Coefficiente")),
        "invoiced_heat_mwh": Column.number(
            "calore_fatture_mwh", _("Calore nelle fatture collegate (MWh)"), HEAT_PLACES
        ),
        "invoiced_R": Column.number("ricavi_fatture_eur", _("Ricavi nelle fatture collegate (€)"), CENT_PLACES),
    }


def value_of(column: Column, stored: Any) -> Plain:
    return Decimal(stored) if column.figure and stored is not None else stored
