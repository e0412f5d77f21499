from django.urls import path

from registers.operators import views
from registers.pages.routes import OPERATOR

DATA = f"{OPERATOR}reti/"
_NETWORK, _CATEGORY, _PROFILE = ({"kind": kind} for kind in (views.NETWORK, views.CATEGORY, views.PROFILE))

urlpatterns = [
    path("esercenti/nuovo/", views.new_operator, name="new_operator"),
    path(DATA, views.master_data, name="master_data"),
    path(f"{DATA}nuova/", views.edit_version, _NETWORK, name="new_network"),
    path(f"{DATA}<int:pk>/", views.edit_version, _NETWORK, name="edit_network"),
    path(f"{DATA}<int:pk>/cambia/", views.add_version, _NETWORK, name="change_network"),
    path(f"{DATA}categorie/nuova/", views.edit_version, _CATEGORY, name="new_category"),
    path(f"{DATA}categorie/<int:pk>/", views.edit_version, _CATEGORY, name="edit_category"),
    path(f"{DATA}categorie/<int:pk>/cambia/", views.add_version, _CATEGORY, name="change_category"),
    path(f"{DATA}esercente/<int:pk>/", views.edit_version, _PROFILE, name="edit_profile"),
    path(f"{DATA}esercente/<int:pk>/cambia/", views.add_version, _PROFILE, name="change_profile"),
    path(f"{DATA}produzione/", views.production, name="production"),
    path(f"{DATA}produzione/nuova/", views.edit_production, name="new_production"),
    path(f"{DATA}produzione/<int:pk>/", views.edit_production, name="edit_production"),
    path("regole/territori/", views.territories, name="territories"),
    path("regole/territori/nuovo/", views.edit_territory, name="new_territory"),
    path("regole/territori/<int:pk>/", views.edit_territory, name="edit_territory"),
]
