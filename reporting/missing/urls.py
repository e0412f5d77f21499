from django.urls import path

from registers.pages.routes import YEAR
from reporting.missing import views

urlpatterns = [
    path(f"{YEAR}registro/mancanti/", views.missing, name="missing"),
    path("importa/aggiorna/", views.update_values, name="update_values"),
]
