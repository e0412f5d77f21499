from django.urls import path

from registers.pages.routes import YEAR
from reporting.declarant import views

urlpatterns = [path(f"{YEAR}comunicazione/dichiarante/", views.declarant, name="declarant")]
