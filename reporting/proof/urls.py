from django.urls import path

from registers.pages.routes import YEAR
from reporting.proof import views

urlpatterns = [path(f"{YEAR}comunicazione/<int:number>/firma/", views.signature, name="signature")]
