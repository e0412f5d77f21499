from django.apps import AppConfig
from django.conf import settings
from django.db.backends.signals import connection_created

from mtlt_site import connections
from registers.subjects import APPS, import_modules


class SiteConfig(AppConfig):
    name = "mtlt_site"

    def ready(self) -> None:
        import mtlt_site.celery  # noqa: F401

        for app in APPS:
            import_modules(app, "doubts")  # each declares its checks
        if not settings.EMBEDDED_SERVER:
            connection_created.connect(connections.configure)
