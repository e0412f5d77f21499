from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from registers.subjects import APPS, import_modules


class RegistersConfig(AppConfig):
    name = "registers"
    verbose_name = _("Registro")

    def ready(self) -> None:
        for app in APPS:
            import_modules(app, "doubts")  # each declares its checks
