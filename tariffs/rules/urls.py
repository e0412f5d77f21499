from django.urls import path

from registers.operators.urls import DATA
from registers.pages.routes import YEAR
from tariffs.rules import confirming, declarations, views

urlpatterns = [
    path("regole/", views.rule_sets, name="rule_sets"),
    path("regole/nuove/", views.new_rule_set, name="new_rule_set"),
    path("regole/<year:year>/", views.rule_set, name="rule_set"),
    path("regole/<year:year>/modifica/", views.edit_rule_set, name="edit_rule_set"),
    path("regole/<year:year>/conferma/", confirming.confirm_rules, name="confirm_rules"),
    path("regole/<year:year>/gasolio/", views.oil_rules, name="oil_rules"),
    path(f"{YEAR}metodo/interpretazioni/", declarations.readings, name="readings"),
    path(f"{DATA}gamma/", declarations.declared_gammas, name="declared_gammas"),
    path(f"{DATA}gamma/nuovo/", declarations.edit_declared_gamma, name="new_declared_gamma"),
    path(f"{DATA}gamma/<int:pk>/", declarations.edit_declared_gamma, name="edit_declared_gamma"),
    path(f"{DATA}prezzi/", declarations.declared_prices, name="declared_prices"),
    path(f"{DATA}prezzi/nuovo/", declarations.edit_declared_price, name="new_declared_price"),
    path(f"{DATA}prezzi/<int:pk>/", declarations.edit_declared_price, name="edit_declared_price"),
]
