import uuid

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Fact, Operator


class StagedImport(models.Model):
    """Files between their arrival and someone's word to import them. No fact: nothing of it is in the register."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("da confermare")
        IMPORTED = "imported", _("importato")
        DISCARDED = "discarded", _("scartato")
        FAILED = "failed", _("scaricamento non riuscito")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, related_name="+", verbose_name=_("esercente"))
    created_at = models.DateTimeField(_("data e ora"), default=timezone.now)
    author = models.CharField(_("autore"), max_length=254, blank=True)  # empty: the scheduled download
    files = models.JSONField(_("file"))  # [{"name", "sha256"}]
    decimal_mark = models.CharField(_("separatore dei decimali"), max_length=1, blank=True)
    status = models.CharField(_("stato"), max_length=10, choices=Status, default=Status.WAITING)
    summary = models.TextField(_("esito"), blank=True)

    class Meta:
        verbose_name = _("importazione")
        verbose_name_plural = _("importazioni")
        ordering = ["-created_at"]

    def __str__(self) -> str:
        names = [file["name"] for file in self.files]
        return ", ".join(names[:5]) + ("…" if len(names) > 5 else "")


class DownloadPolicy(Fact):
    """Whether the installation may ask the publishers' sites for their files. Off until recorded."""

    CHAIN = "shared"
    NEEDS_REASON = False

    allowed = models.BooleanField(_("scaricamento dei file ufficiali consentito"), default=False)

    class Meta(Fact.Meta):
        verbose_name = _("permesso di scaricare")
        verbose_name_plural = _("permessi di scaricare")
