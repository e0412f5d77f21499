"""The site's own routes, then those of every subject's `urls` module."""

from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from mtlt_site.admin.site import site as admin_site
from mtlt_site.landing import landing
from registers.subjects import APPS, module_names

urlpatterns = [
    path("", landing, name="landing"),
    path("lingua/", login_not_required(set_language), name="set_language"),
    path("admin/", admin_site.urls),
    *(path("", include(name)) for app in APPS for name in module_names(app, "urls")),
]

handler500 = "mtlt_site.serving.failure.server_error"
