from django.urls import path

from registers.pages.routes import OPERATOR
from reporting.verification import views

urlpatterns = [path(f"{OPERATOR}verifica/", views.audit, name="audit")]
