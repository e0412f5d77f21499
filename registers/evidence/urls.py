from django.urls import path, register_converter
from django.urls.converters import StringConverter

from registers.evidence import views
from registers.pages.routes import OPERATOR


class _Digest(StringConverter):
    regex = "[0-9a-f]{64}"


register_converter(_Digest, "digest")

urlpatterns = [
    path(f"{OPERATOR}documenti/", views.documents, name="documents"),
    path(f"{OPERATOR}documenti/<digest:sha256>/", views.document, name="document"),
    path(f"{OPERATOR}documenti/allega/", views.attach_to_year, name="attach_to_year"),
    path(f"{OPERATOR}documenti/allega/<str:table>/<int:pk>/", views.attach, name="attach"),
    path(f"{OPERATOR}documenti/togli/<int:pk>/", views.withdraw, name="withdraw_document"),
    path("documenti/<digest:sha256>/", views.shared_document, name="shared_document"),
    path("documenti/allega/<str:table>/<int:pk>/", views.shared_attach, name="shared_attach"),
    path("documenti/togli/<int:pk>/", views.shared_withdraw, name="withdraw_shared_document"),
]
