from django.urls import path

from registers.pages.routes import YEAR
from reporting.forecast import views

urlpatterns = [
    path(f"{YEAR}previsione/", views.forecast, name="forecast"),
    path(f"{YEAR}previsione/file/<slug:format>/", views.forecast_file, name="forecast_file"),
    path(f"{YEAR}previsione/variazione/", views.cap_movement, name="cap_movement"),
]
