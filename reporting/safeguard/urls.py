from django.urls import path

from registers.pages.routes import OPERATOR, YEAR
from reporting.safeguard import (
    contract_views,
    driver_views,
    index_views,
    line_views,
    report_views,
    year_views,
)

_CONTRACTS, _SAFEGUARD = f"{OPERATOR}contratti/", f"{YEAR}salvaguardia/"

urlpatterns = [
    path(_CONTRACTS, contract_views.contracts, name="contracts"),
    path(f"{_CONTRACTS}tipologia/", contract_views.contract, name="contract"),
    path(f"{_CONTRACTS}anteprima/", contract_views.contract_preview, name="contract_preview"),
    path(f"{_CONTRACTS}modello/", contract_views.contract_template, name="contract_template"),
    path(f"{_CONTRACTS}indici/", index_views.indices, name="indices"),
    path(f"{_CONTRACTS}indici/indice/", index_views.index, name="contract_index"),
    path(_SAFEGUARD, year_views.safeguard, name="safeguard"),
    path(f"{_SAFEGUARD}coefficiente/", year_views.granted_coefficient, name="granted_coefficient"),
    path(f"{_SAFEGUARD}quantita/", driver_views.driver_grid, name="driver_grid"),
    path(f"{_SAFEGUARD}quantita/dal-calore/", driver_views.drivers_from_heat, name="drivers_from_heat"),
    path(f"{_SAFEGUARD}ricavi/", line_views.lines, name="safeguard_lines"),
    path(f"{_SAFEGUARD}ricavi/calcolo/", line_views.line, name="safeguard_line"),
    path(f"{_SAFEGUARD}relazioni/", report_views.price_reports, name="price_reports"),
    path(f"{_SAFEGUARD}relazioni/tipologia/", report_views.price_report, name="price_report"),
    path(f"{_SAFEGUARD}relazioni/prezzi/", report_views.charged_prices, name="charged_prices"),
]
