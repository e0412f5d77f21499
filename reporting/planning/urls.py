from django.urls import path

from registers.pages.routes import YEAR
from reporting.planning import views

urlpatterns = [
    path(f"{YEAR}previsione/prezzi/", views.price_plan, name="price_plan"),
    path(f"{YEAR}previsione/prezzi/file/<slug:format>/", views.price_plan_file, name="price_plan_file"),
]
