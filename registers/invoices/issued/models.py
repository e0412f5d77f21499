import json
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.invoices.privacy import PrivateFact
from registers.invoices.reading.documents import MAX_NUMBER_CHARACTERS, NO_EXTRAS, Document, Extras, Line
from registers.ledger.columns import ExactField
from registers.ledger.models import Fact
from registers.months import FIRST_YEAR, LAST_YEAR
from registers.refusals import Problem

Identity = tuple[str, int, str, bool]

SIGNS_IN_DOUBT = models.Q(credit_note=True, amount_eur__lt=0) & ~models.Q(format="table")


class InvoiceFile(PrivateFact):
    """An imported file, kept whole: the originals are taken out of it when asked for."""

    KEY = ("sha256",)
    PRIVATE = ("salt", "name")
    DOCUMENTS = ("sha256",)

    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    name = models.CharField(_("nome del file"), max_length=255)
    size = models.PositiveBigIntegerField(_("dimensione in byte"))

    class Meta(Fact.Meta):
        verbose_name = _("file di fatture")
        verbose_name_plural = _("file di fatture")


class Extracted(PrivateFact):
    """Something read from a member of an `InvoiceFile`."""

    source = models.CharField(_("SHA-256 del file importato"), max_length=64)
    location = models.CharField(_("posizione nel file"), max_length=60, blank=True)
    # The name under which the invoice went through the exchange system, in capitals and without extensions.
    transmission = models.CharField(_("nome di trasmissione"), max_length=300, blank=True)

    class Meta(Fact.Meta):
        abstract = True


class Invoice(Extracted):
    """A document as one file gave it. Rows that share an `identity` are copies or rivals: see `standing`."""

    class Format(models.TextChoices):
        ORDINARY = "ordinary", _("fattura elettronica")
        SIMPLIFIED = "simplified", _("fattura semplificata")
        TABLE = "table", _("tabella del gestionale")

    KEY = ("seller", "year", "number", "credit_note", "copy")
    PRIVATE = ("salt", "transmission", "file_name", "content_hash", "content")

    seller = models.CharField(_("cedente"), max_length=30)
    year = models.PositiveSmallIntegerField(_("anno"))
    number = models.CharField(_("numero"), max_length=MAX_NUMBER_CHARACTERS)
    credit_note = models.BooleanField(_("nota di credito"))
    copy = models.PositiveIntegerField(_("esemplare"))
    type = models.CharField(_("tipo di documento"), max_length=10)
    format = models.CharField(_("formato"), max_length=10, choices=Format)
    issued_on = models.DateField(_("data"))
    amount_eur = ExactField(_("imponibile, come scritto (€)"))
    signed = models.BooleanField(_("firmata"))
    first_day = models.DateField(_("inizio della fornitura"), null=True, blank=True)
    last_day = models.DateField(_("fine della fornitura"), null=True, blank=True)
    corrects = models.CharField(_("fattura rettificata"), max_length=MAX_NUMBER_CHARACTERS, blank=True)
    file_name = models.CharField(_("nome del file"), max_length=1000)
    content_hash = models.CharField(_("impronta del contenuto"), max_length=64)
    content = models.TextField(_("contenuto"))  # a `Document` as JSON

    extras: Extras = NO_EXTRAS  # not stored here: see `Listing`

    class Meta(Fact.Meta):
        verbose_name = _("fattura")
        verbose_name_plural = _("fatture")
        constraints = [
            *Fact.Meta.constraints,
            models.UniqueConstraint(
                fields=["operator", "number", "year", "seller", "credit_note", "copy"], name="one_row_per_invoice_copy"
            ),
        ]
        indexes = [
            models.Index(fields=["operator", "issued_on", "id"], name="invoices_by_date"),
            models.Index(
                fields=["operator", "transmission"], condition=models.Q(transmission__gt=""), name="invoices_sent_as"
            ),
            models.Index(fields=["operator", "issued_on"], condition=SIGNS_IN_DOUBT, name="invoices_in_doubt"),
        ]

    def __str__(self) -> str:
        return f"{self.type} {self.number} · {self.issued_on:%d/%m/%Y}"

    @property
    def identity(self) -> Identity:
        return self.seller, self.year, self.number, self.credit_note

    @property
    def sign(self) -> int:
        """One factor for the whole document. A credit note already written in negative amounts keeps its signs."""
        return -1 if self.credit_note and self.amount_eur >= 0 else 1

    @property
    def signs_in_doubt(self) -> bool:
        """An e-invoice's credit note should be positive. A billing table may write it either way."""
        return self.credit_note and self.amount_eur < 0 and self.format != self.Format.TABLE

    @property
    def signed_amount_eur(self) -> Decimal:
        return self.sign * self.amount_eur

    @property
    def cancels(self) -> bool:
        """It is only a billing table's word that the document with this number is cancelled, and has no lines."""
        return not self.amount_eur and self.format == "table" and not self.document.lines

    @cached_property
    def document(self) -> Document:
        stored = json.loads(self.content)
        return Document(**{**stored, "lines": [Line(*line) for line in stored["lines"]]})


class Rejection(Extracted):
    """A notice that the file named `transmission` was turned down."""

    KEY = ("source", "location")
    PRIVATE = ("salt", "transmission")

    sdi_id = models.CharField(_("identificativo SdI"), max_length=40, blank=True)
    codes = models.CharField(_("codici di errore"), max_length=200, blank=True)

    class Meta(Fact.Meta):
        verbose_name = _("notifica di scarto")
        verbose_name_plural = _("notifiche di scarto")
        indexes = [models.Index(fields=["operator", "transmission"], name="rejections_by_transmission")]

    def __str__(self) -> str:
        return f"SdI {self.sdi_id}"


class Ruling(Fact):
    """A person's word on an invoice. Recording one allocates that invoice again."""

    invoice: "models.ForeignKey[Any, Any]"

    class Meta(Fact.Meta):
        abstract = True

    def __str__(self) -> str:
        return str(self.invoice or self._meta.verbose_name)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        for fact in facts:
            if fact.invoice and fact.invoice.operator_id != operator:
                yield Problem(gettext("La fattura non è di questo esercente."), field="invoice")


class InvoiceDecision(Ruling):
    """On a document that waits for review, has a rival or was rejected."""

    KEY = ("invoice_id",)

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="+", verbose_name=_("fattura"))
    counts = models.BooleanField(_("conta nei ricavi"))

    class Meta(Fact.Meta):
        verbose_name = _("decisione su una fattura")
        verbose_name_plural = _("decisioni sulle fatture")


class LineDecision(Ruling):
    """The heat of an energy line, and its days, where the documents do not establish them."""

    KEY = ("invoice_id", "position")

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="+", verbose_name=_("fattura"))
    position = models.PositiveIntegerField(_("posizione della riga"))  # from 0
    heat_kwh = ExactField(
        _("calore (kWh)"),
        validators=[MinValueValidator(Decimal(0)), MaxValueValidator(Decimal(10**12))],
        help_text=_("Senza segno: prende quello dell’importo. Zero se la riga cambia solo il prezzo."),
    )
    first_day = models.DateField(_("inizio della fornitura"), null=True, blank=True)
    last_day = models.DateField(
        _("fine della fornitura"),
        null=True,
        blank=True,
        help_text=_("Lascia vuote le date per usare quelle della riga."),
    )

    class Meta(Fact.Meta):
        verbose_name = _("decisione su una riga di fattura")
        verbose_name_plural = _("decisioni sulle righe di fattura")

    @property
    def period(self) -> tuple[date, date] | None:
        return (self.first_day, self.last_day) if self.first_day and self.last_day else None

    def clean(self) -> None:
        self.heat_kwh = round(self.heat_kwh, 3)
        if self.position >= len(self.invoice.document.lines):
            raise ValidationError({"position": gettext("La fattura non ha questa riga.")})
        days = self.period
        sound = days and days[0].year >= FIRST_YEAR and days[0] <= days[1] and days[1].year < LAST_YEAR
        if (self.first_day or self.last_day) and not sound:
            message = gettext("Il periodo ha bisogno di due date, la prima non dopo la seconda.")
            raise ValidationError({"last_day": message})


class NoticeMatch(Ruling):
    """The invoice that a notice is about, where an archive has renamed its file; or none of this register."""

    KEY = ("source", "location")

    source = models.CharField(_("SHA-256 del file importato"), max_length=64)
    location = models.CharField(_("posizione nel file"), max_length=60, blank=True)
    invoice = models.ForeignKey(
        Invoice, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("fattura")
    )

    class Meta(Fact.Meta):
        verbose_name = _("abbinamento di una notifica")
        verbose_name_plural = _("abbinamenti delle notifiche")
