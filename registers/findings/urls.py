from django.urls import path

from registers.findings import views
from registers.pages.routes import OPERATOR

urlpatterns = [
    path(f"{OPERATOR}rilievi/", views.findings, name="findings"),
    path(f"{OPERATOR}rilievi/nuovo/", views.new_finding, name="new_finding"),
    path(f"{OPERATOR}rilievi/<int:number>/", views.finding, name="finding"),
    path(f"{OPERATOR}rilievi/<int:number>/risposta/", views.answer, name="answer_finding"),
    path(f"{OPERATOR}rilievi/<int:number>/esito/", views.review, name="review_finding"),
]
