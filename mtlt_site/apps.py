from importlib import import_module

from django.apps import AppConfig
from django.conf import settings
from django.db.backends.signals import connection_created

from mtlt_site import connections


class SiteConfig(AppConfig):
    name = "mtlt_site"

    def ready(self) -> None:
        import_module("mtlt_site.celery")
        if not settings.EMBEDDED_SERVER:
            connection_created.connect(connections.configure)
