from django.urls import path

from registers.pages.routes import YEAR
from reporting.home import views

urlpatterns = [
    path(YEAR, views.home, name="home"),
    path(f"{YEAR}costo-evitato/", views.avoided_cost, name="avoided_cost"),
]
