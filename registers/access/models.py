from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Fact, Immutable, Operator


class Role(models.TextChoices):
    CLERK = "clerk", _("addetto")
    MANAGER = "manager", _("responsabile")
    AUDITOR = "auditor", _("revisore")
    REGULATOR = "regulator", _("regolatore")
    ADMINISTRATOR = "administrator", _("amministratore")


INSTALLATION_ROLES = (Role.REGULATOR, Role.ADMINISTRATOR)


class Grant(Fact):
    """A role at one operator or, in the shared chain, at the installation. Withdrawing it revokes the role."""

    KEY = ("user_id", "role")
    CHAIN = "either"
    NEEDS_REASON = False

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("utente"))
    email = models.EmailField(_("e-mail"))
    role = models.CharField(_("ruolo"), max_length=20, choices=Role)
    until = models.DateField(_("fino al"), null=True, blank=True)

    class Meta(Fact.Meta):
        verbose_name = _("ruolo assegnato")
        verbose_name_plural = _("ruoli assegnati")

    def __str__(self) -> str:
        return f"{self.email} · {self.get_role_display()}"

    def clean(self) -> None:
        if (self.role in INSTALLATION_ROLES) != (self.operator_id is None):
            raise ValidationError({"role": gettext("Questo ruolo non si può assegnare qui.")})


class AccessEvent(Immutable):
    """A login or a download. Outside the chains, so that reading the register never moves its head."""

    class Kind(models.TextChoices):
        LOGIN = "login", _("accesso")
        LOGIN_FAILED = "login_failed", _("accesso non riuscito")
        DOWNLOAD = "download", _("scaricamento")

    time = models.DateTimeField(_("data e ora"), default=timezone.now, db_index=True)
    kind = models.CharField(_("evento"), max_length=20, choices=Kind)
    author = models.CharField(_("utente"), max_length=254)
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, related_name="+", verbose_name=_("esercente"))
    detail = models.CharField(_("dettaglio"), max_length=300, blank=True)

    class Meta(Immutable.Meta):
        verbose_name = _("accesso o scaricamento")
        verbose_name_plural = _("accessi e scaricamenti")
