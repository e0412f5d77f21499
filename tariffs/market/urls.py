from django.urls import path

from tariffs.market import grid, views

_YEAR = "valori/<year:year>/"

urlpatterns = [
    path(_YEAR, views.market, name="market"),
    path(f"{_YEAR}verifica/", views.market_confirmations, name="market_confirmations"),
    path(f"{_YEAR}tabella/", grid.market_grid, name="market_grid"),
    path(f"{_YEAR}serie/<str:code>/", views.market_series, name="market_series"),
    path(f"{_YEAR}valore/<int:pk>/", views.edit_market_value, name="edit_market_value"),
]
