from django.urls import path

from registers.pages.routes import OPERATOR
from tariffs.imports import choosing, views

urlpatterns = [
    path(f"{OPERATOR}importa/", views.imports, name="imports"),
    path(f"{OPERATOR}importa/<uuid:pk>/", views.import_preview, name="import_preview"),
    path(f"{OPERATOR}importa/<uuid:pk>/colonne/<int:sheet>/", choosing.import_columns, name="import_columns"),
    path(f"{OPERATOR}importa/<uuid:pk>/voci/", choosing.import_words, name="import_words"),
    path("importa/<uuid:pk>/colonne/<int:sheet>/", choosing.shared_import_columns, name="shared_import_columns"),
    path("importa/", views.shared_imports, name="shared_imports"),
    path("importa/<uuid:pk>/", views.shared_import_preview, name="shared_import_preview"),
    path("importa/pellet/", views.pellet_survey, name="pellet_survey"),
    path("importa/modelli/<slug:table>.<slug:format>", views.import_template, name="import_template"),
]
