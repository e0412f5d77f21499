from typing import Any

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


def _tables() -> Any:
    """Loaded on first use, since most commands read no file."""
    from tariffs.imports.catalogue import tables

    return tables()


class TariffsConfig(AppConfig):
    name = "tariffs"
    verbose_name = _("Metodo e valori")

    def ready(self) -> None:
        from registers.imports.models import ColumnMapping
        from registers.ledger.chain import appended
        from tariffs.results.tasks import on_appended

        appended.connect(on_appended)
        ColumnMapping.catalogue = _tables
