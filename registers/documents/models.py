from typing import Any, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.documents.store import Upload
from registers.ledger.columns import YEAR_LIMITS
from registers.ledger.models import Fact


class Attachment(Fact):
    """A stored document, tied to a value, to a year, or to neither: then it is a file imported by its entry."""

    KEY = ("sha256", "subject_table", "subject_id", "year")
    CHAIN = "either"
    DOCUMENTS = ("sha256",)

    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    name = models.CharField(_("nome del file"), max_length=255)
    size = models.PositiveBigIntegerField(_("dimensione in byte"))
    subject_table = models.CharField(_("tabella del valore"), max_length=100, blank=True)
    subject_id = models.BigIntegerField(_("revisione del valore"), null=True, blank=True)
    year = models.PositiveSmallIntegerField(_("anno"), null=True, blank=True, validators=YEAR_LIMITS)
    note = models.CharField(_("nota"), max_length=500, blank=True)

    class Meta(Fact.Meta):
        verbose_name = _("documento")
        verbose_name_plural = _("documenti")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def of_upload(cls, operator: str | None, upload: Upload, **subject: Any) -> Self:
        """The caller also stores the file: see `Upload.store`."""
        name = "".join(c if c.isprintable() else "_" for c in upload.name)[-255:]
        return cls(operator_id=operator, sha256=upload.sha256, name=name, size=upload.size, **subject)
