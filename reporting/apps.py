from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReportingConfig(AppConfig):
    name = "reporting"
    verbose_name = _("Comunicazioni e prospetti")

    def ready(self) -> None:
        from registers.ledger.chain import appended
        from reporting.proof.tasks import stamp_a_seal

        appended.connect(stamp_a_seal)
