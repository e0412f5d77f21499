from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "mtlt_site"

    def ready(self) -> None:
        import_module("mtlt_site.celery")
