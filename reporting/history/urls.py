from django.urls import path

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.pages.routes import OPERATOR
from reporting.history import views

_own, _shared = guarded(Right.READ), guarded(Right.READ_SHARED)

urlpatterns = [
    path(f"{OPERATOR}storico/", _own(views.log), name="log"),
    path(f"{OPERATOR}storico/accessi/", _own(views.access_log), name="access_log"),
    path(f"{OPERATOR}storico/<int:pk>/", _own(views.entry), name="entry"),
    path(f"{OPERATOR}storico/<int:pk>/effetto/", _own(views.effect), name="entry_effect"),
    path(f"{OPERATOR}storico/<str:table>/<int:pk>/", _own(views.history), name="history"),
    path("storico/", _shared(views.log), name="shared_log"),
    path("storico/accessi/", guarded(Right.ADMINISTER)(views.access_log), name="shared_access_log"),
    path("storico/<int:pk>/", _shared(views.entry), name="shared_entry"),
    path("storico/<str:table>/<int:pk>/", _shared(views.history), name="shared_history"),
]
