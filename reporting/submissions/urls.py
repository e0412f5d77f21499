from django.urls import path

from registers.pages.routes import YEAR
from reporting.submissions import views

_CLOSING = f"{YEAR}comunicazione/"

urlpatterns = [
    path(_CLOSING, views.closing, name="closing"),
    path(f"{_CLOSING}chiusura/", views.closing_review, name="closing_review"),
    path(f"{_CLOSING}<int:number>/invio/", views.filing, name="filing"),
    path(f"{_CLOSING}<int:number>/file/<slug:format>/", views.submission_file, name="submission_file"),
]
