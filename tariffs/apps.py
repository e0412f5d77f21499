from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class TariffsConfig(AppConfig):
    name = "tariffs"
    verbose_name = _("Metodo e valori")

    def ready(self) -> None:
        from registers.ledger.chain import appended
        from tariffs.results.tasks import on_appended

        appended.connect(on_appended)
