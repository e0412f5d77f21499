from django.urls import path

from registers.pages import routes  # noqa: F401  (registers the converters)
from reporting.supervision import intake, views

_YEAR = "vigilanza/<year:year>/"

urlpatterns = [
    path("vigilanza/", views.filings_due, name="filings_due"),
    path(_YEAR, views.filings, name="filings"),
    path(f"{_YEAR}confronto/", views.comparison, name="filings_comparison"),
    path(f"{_YEAR}attesi/", intake.expected, name="expected_filers"),
    path(f"{_YEAR}ricevi/", intake.drop, name="receive_returns"),
    path(f"{_YEAR}ricalcola/", intake.assess, name="assess_returns"),
    path("vigilanza/ricevute/<int:pk>/", intake.received, name="received_return"),
    path("vigilanza/ricevute/<int:pk>/<slug:format>/", intake.received_file, name="received_file"),
    path(f"{_YEAR}tabella/<slug:format>/", views.filings_table, name="filings_table"),
    path(f"{_YEAR}<vat:filer>/", views.filed_submission, name="filed_submission"),
    path(f"{_YEAR}<vat:filer>/<int:number>/file/<slug:format>/", views.filed_file, name="filed_file"),
]
