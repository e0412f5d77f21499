import re
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from registers.files.store import Upload
from registers.ledger.columns import YEAR_LIMITS
from registers.ledger.models import Fact


class Attachment(Fact):
    """A stored document, tied to a value, to a year, or to neither: then it is a file imported by its entry."""

    KEY = ("sha256", "subject_table", "subject_id", "year")
    CHAIN = "either"
    DOCUMENTS = ("sha256",)
    IMPORTED = models.Q(subject_table="", year=None)

    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    name = models.CharField(_("nome del file"), max_length=255)
    size = models.PositiveBigIntegerField(_("dimensione in byte"))
    subject_table = models.CharField(_("tabella del valore"), max_length=100, blank=True)
    subject_id = models.BigIntegerField(_("revisione del valore"), null=True, blank=True)
    year = models.PositiveSmallIntegerField(_("anno"), null=True, blank=True, validators=YEAR_LIMITS)
    note = models.CharField(_("nota"), max_length=500, blank=True)
    # Such a file stays on the server, as the invoices do: a bundle has only its hash.
    private = models.BooleanField(_("contiene dati dei clienti"), default=False, editable=False)

    class Meta(Fact.Meta):
        verbose_name = _("documento")
        verbose_name_plural = _("documenti")

    def __str__(self) -> str:
        return self.name

    @property
    def imported(self) -> bool:
        return not self.subject_table and self.year is None

    def get_absolute_url(self) -> str:
        """The download."""
        if self.operator_id is None:
            return reverse("shared_document", args=[self.sha256])
        return reverse("document", args=[self.operator_id, self.sha256])

    @classmethod
    def of_upload(cls, operator: str | None, upload: Upload, **subject: Any) -> Self:
        """The caller also stores the file: see `Upload.store`."""
        name = _neutral_name(upload) if upload.private else upload.stored_name
        file = {"sha256": upload.sha256, "name": name, "size": upload.size, "private": upload.private}
        return cls(operator_id=operator, **file, **subject)


def _neutral_name(upload: Upload) -> str:
    """A file about a customer is often named after them, and its name goes into the chain and into every bundle."""
    extension = re.search(r"\.\w{3,4}$", upload.stored_name)
    return f"dati-dei-clienti-{upload.sha256[:8]}{extension[0] if extension else ''}"
