from django.urls import path

from registers.pages.routes import OPERATOR
from reporting.papers import views

urlpatterns = [
    path(f"{OPERATOR}carte-di-lavoro/<slug:paper>/<slug:format>/", views.working_paper, name="working_paper")
]
