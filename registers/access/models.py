from collections.abc import Iterator, Sequence
from typing import Any, Self

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.access.signals import credentials_reset
from registers.ledger.models import Fact, Immutable, Operator
from registers.refusals import Problem


class Role(models.TextChoices):
    CLERK = "clerk", _("addetto")
    MANAGER = "manager", _("responsabile")
    AUDITOR = "auditor", _("revisore")
    REGULATOR = "regulator", _("regolatore")
    ADMINISTRATOR = "administrator", _("amministratore")


OPERATOR_ROLES = (Role.CLERK, Role.MANAGER, Role.AUDITOR)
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
        if self.until and self.role != Role.AUDITOR:
            raise ValidationError({"until": gettext("Solo l’incarico di un revisore può avere una scadenza.")})

    @classmethod
    def holders(cls, operator: str | None, role: str) -> "models.QuerySet[Self]":
        """The grants in force whose user can log in."""
        return cls.objects.current(operator).filter(role=role, user__is_active=True)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        if operator:
            role, message = Role.MANAGER, gettext("È l’unico responsabile: nominane prima un altro.")
        else:
            role, message = Role.ADMINISTRATOR, gettext("È l’unico amministratore: nominane prima un altro.")
        for fact in facts:
            if fact.withdrawn and fact.role == role and not cls.holders(operator, role).exists():
                yield fact.problem(message)


class Invitation(models.Model):
    """A role on offer to whoever holds the link, of which only a hash is kept. Deleted once used or cancelled."""

    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    email = models.EmailField(_("e-mail"))
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, related_name="+", verbose_name=_("esercente"))
    role = models.CharField(_("ruolo"), max_length=20, choices=Role)
    until = models.DateField(_("fino al"), null=True, blank=True)
    inviter = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("autore"))
    expires_at = models.DateTimeField(_("scadenza dell’invito"))

    class Meta:
        verbose_name = _("invito")
        verbose_name_plural = _("inviti")

    def __str__(self) -> str:
        return f"{self.email} · {self.get_role_display()}"

    @property
    def expired(self) -> bool:
        return self.expires_at <= timezone.now()


class Identity(models.Model):
    """Who a user is at the single sign-on provider. Addresses change hands; an issuer never reuses a subject."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("utente"))
    issuer = models.CharField(_("servizio di accesso"), max_length=500)
    subject = models.CharField(_("identificativo presso il servizio"), max_length=255)

    class Meta:
        verbose_name = _("account aziendale")
        verbose_name_plural = _("account aziendali")
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_for_a_subject")]

    def __str__(self) -> str:
        return self.subject


@receiver(credentials_reset)
def _unbind(user: Any, **_options: Any) -> None:
    Identity.objects.filter(user=user).delete()


class LoginPolicy(Fact):
    """What the installation asks of every login."""

    CHAIN = "shared"
    NEEDS_REASON = False

    two_factor_required = models.BooleanField(_("verifica in due passaggi obbligatoria"), default=False)

    class Meta(Fact.Meta):
        verbose_name = _("regola di accesso")
        verbose_name_plural = _("regole di accesso")


class CacheEntry(models.Model):
    """The table of Django's database cache, declared here so that a migration creates it."""

    cache_key = models.CharField(max_length=255, primary_key=True)
    value = models.TextField()
    expires = models.DateTimeField(db_index=True)

    class Meta:
        db_table = "registers_cache"


class AccessEvent(Immutable):
    """A login, a download or a change to an account. Outside the chains, so that reading never moves a head."""

    class Kind(models.TextChoices):
        LOGIN = "login", _("accesso")
        LOGIN_FAILED = "login_failed", _("accesso non riuscito")
        DOWNLOAD = "download", _("scaricamento")
        INVITATION = "invitation", _("invito")
        PASSWORD_SET = "password_set", _("nuova password")
        SSO_BOUND = "sso_bound", _("account aziendale collegato")
        TWO_FACTOR_ON = "two_factor_on", _("verifica in due passaggi attivata")
        TWO_FACTOR_OFF = "two_factor_off", _("verifica in due passaggi disattivata")
        ACCESS_RESET = "access_reset", _("accesso reimpostato")
        DEACTIVATION = "deactivation", _("utente disattivato")
        REACTIVATION = "reactivation", _("utente riattivato")

    time = models.DateTimeField(_("data e ora"), default=timezone.now, db_index=True)
    kind = models.CharField(_("evento"), max_length=20, choices=Kind)
    author = models.CharField(_("utente"), max_length=254)
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, related_name="+", verbose_name=_("esercente"))
    detail = models.CharField(_("dettaglio"), max_length=300, blank=True)

    class Meta(Immutable.Meta):
        verbose_name = _("accesso o scaricamento")
        verbose_name_plural = _("accessi e scaricamenti")

    def __str__(self) -> str:
        return f"{self.author} · {self.get_kind_display()}"
