from django.urls import path

from registers.pages.routes import OPERATOR, YEAR
from reporting.verification import views

urlpatterns = [
    path(f"{OPERATOR}verifica/", views.audit, name="audit"),
    path(f"{YEAR}comunicazione/<int:number>/fascicolo/", views.sealed_bundle, name="sealed_bundle"),
]
