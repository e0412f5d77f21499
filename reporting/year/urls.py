from django.urls import path

from registers.operators.urls import DATA
from registers.pages.routes import YEAR
from reporting.year import cell, entry, method, register, remedies, setup

urlpatterns = [
    path(f"{YEAR}mesi/", entry.volume_grid, name="volume_grid"),
    path(f"{YEAR}registro/", register.year, name="year"),
    path(f"{YEAR}registro/celle/", register.network_year, name="network_year"),
    path(f"{YEAR}registro/cella/", cell.cell, name="cell"),
    path(f"{YEAR}registro/emissioni/", remedies.missing_emissions, name="missing_emissions"),
    path(f"{YEAR}metodo/", method.method, name="method"),
    path(f"{DATA}avvio/", setup.setup, name="setup"),
]
