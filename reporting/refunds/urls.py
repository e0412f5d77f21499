from django.urls import path

from registers.pages.routes import YEAR
from reporting.refunds import views

_REFUNDS = f"{YEAR}comunicazione/rimborsi/"

urlpatterns = [
    path(_REFUNDS, views.refunds, name="refunds"),
    path(f"{_REFUNDS}quote/", views.refund_shares, name="refund_shares"),
    path(f"{_REFUNDS}quote.<str:format>", views.refund_shares_file, name="refund_shares_file"),
    path(f"{_REFUNDS}piano.<str:format>", views.refund_plan_file, name="refund_plan_file"),
]
