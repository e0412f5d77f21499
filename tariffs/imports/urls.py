from django.urls import path

from registers.pages.routes import OPERATOR
from tariffs.imports import views

urlpatterns = [
    path(f"{OPERATOR}importa/", views.imports, name="imports"),
    path(f"{OPERATOR}importa/<uuid:pk>/", views.import_preview, name="import_preview"),
    path("importa/", views.shared_imports, name="shared_imports"),
    path("importa/<uuid:pk>/", views.shared_import_preview, name="shared_import_preview"),
    path("importa/pellet/", views.pellet_survey, name="pellet_survey"),
    path("importa/modelli/<slug:table>.<slug:format>", views.import_template, name="import_template"),
]
