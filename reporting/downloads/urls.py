from django.urls import path

from registers.pages.routes import YEAR
from reporting.downloads import views

urlpatterns = [path(f"{YEAR}registro/esporta/<slug:format>/", views.export, name="export")]
