from django.urls import path

from registers.pages.routes import YEAR
from reporting.excess import views

_EXCESS = f"{YEAR}comunicazione/eccedenze/"

urlpatterns = [
    path(_EXCESS, views.excess, name="excess"),
    path(f"{_EXCESS}detrazioni/nuova/", views.deduction, name="new_deduction"),
    path(f"{_EXCESS}detrazioni/<int:pk>/", views.deduction, name="deduction"),
]
