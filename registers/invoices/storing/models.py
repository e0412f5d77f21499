from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.invoices.issued.models import (
    Invoice,
    InvoiceFile,
)
from registers.messages import Message
from registers.refusals import translate

_QUICK_BYTES, _QUICK_DOCUMENTS = 1 << 20, 1000


class ImportJob(models.Model):
    """A file still to read, or read. Each batch commits together with `done`, so a job resumes where it stopped."""

    file = models.ForeignKey(InvoiceFile, models.PROTECT, related_name="+", verbose_name=_("file"))
    operator = models.CharField(_("esercente"), max_length=11)
    name = models.CharField(_("nome del file"), max_length=255)
    author = models.CharField(_("autore"), max_length=254)
    reason = models.TextField(_("motivo"), blank=True)
    staged = models.PositiveIntegerField(_("documenti della tabella"), default=0)  # 0: e-invoices, read from the file
    created_at = models.DateTimeField(_("data e ora"), auto_now_add=True)
    finished_at = models.DateTimeField(_("conclusa il"), null=True, blank=True)
    done = models.PositiveIntegerField(_("file letti"), default=0)
    percent = models.PositiveSmallIntegerField(_("avanzamento (%)"), default=0)
    counts = models.JSONField(_("esiti"), default=dict, blank=True)  # by `MemberOutcome.Status`

    class Meta:
        verbose_name = _("importazione di fatture")
        verbose_name_plural = _("importazioni di fatture")

    @property
    def is_large(self) -> bool:
        """Too long for a page to wait, and worth sharing. A workbook packs many documents into few bytes."""
        return self.staged > _QUICK_DOCUMENTS or self.file.size > _QUICK_BYTES

    def tally(self) -> list[tuple[str, str, int]]:
        statuses = (status for status in MemberOutcome.Status if status in self.counts)
        return [(status.value, str(status.label), self.counts[status]) for status in statuses]


class StagedLine(models.Model):
    """A row of a billing table, read and checked, until its job stores the document that it belongs to."""

    job = models.ForeignKey(
        ImportJob, models.PROTECT, related_name="+", db_index=False, db_constraint=False, verbose_name=_("importazione")
    )
    document = models.PositiveIntegerField(_("documento"))  # counted from 0
    content = models.TextField(_("contenuto"))

    class Meta:
        verbose_name = _("riga da importare")
        verbose_name_plural = _("righe da importare")
        indexes = [models.Index(fields=["job", "document", "id"], name="staged_lines_by_document")]


class MemberOutcome(models.Model):
    """What became of one document, or of a member that held none."""

    class Status(models.TextChoices):
        NEW = "new", _("documenti nuovi")
        DUPLICATE = "duplicate", _("già presenti")
        CONFLICT = "conflict", _("stesso numero, altro contenuto")
        CANCELLED = "cancelled", _("annullate nel gestionale")
        NOTICE = "notice", _("notifiche di scarto")
        NOT_INVOICE = "not_invoice", _("non fatture")
        ERROR = "error", _("non leggibili")

    job = models.ForeignKey(
        ImportJob, models.PROTECT, related_name="+", db_index=False, db_constraint=False, verbose_name=_("importazione")
    )
    name = models.CharField(_("file"), max_length=1000)
    status = models.CharField(_("esito"), max_length=12, choices=Status)
    invoice = models.ForeignKey(
        Invoice,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        db_constraint=False,
        verbose_name=_("fattura"),
    )
    message = models.JSONField(_("dettaglio"), null=True)  # a `Message`, as [template, values]

    class Meta:
        verbose_name = _("esito di un file")
        verbose_name_plural = _("esiti dei file")
        indexes = [models.Index(fields=["job", "status", "id"], name="outcomes_by_status")]

    @property
    def detail(self) -> str:
        return translate(Message(*self.message)) if self.message else ""
