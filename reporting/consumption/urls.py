from django.urls import path

from registers.pages.routes import OPERATOR, YEAR
from reporting.consumption import point_views, views

_CONSUMPTION = f"{YEAR}mesi/consumi/"

urlpatterns = [
    path(_CONSUMPTION, views.consumption, name="consumption"),
    path(f"{_CONSUMPTION}prendi-il-calore/", views.heat_from_consumption, name="consumption_heat"),
    path(f"{_CONSUMPTION}dalle-fatture/", views.consumption_from_invoices, name="consumption_from_invoices"),
    path(f"{_CONSUMPTION}fonte/", views.driver_source, name="driver_source"),
    path(f"{_CONSUMPTION}utenze/", point_views.points, name="consumption_points"),
    path(f"{_CONSUMPTION}utenze/annulla/", point_views.withdraw_listed, name="consumption_withdrawal"),
    path(f"{_CONSUMPTION}mese/", point_views.point_month, name="consumption_month"),
    path(f"{_CONSUMPTION}mese/<int:pk>/", point_views.point_month, name="consumption_month"),
    path(f"{OPERATOR}consumi/<int:pk>/", point_views.point, name="consumption_point"),
]
