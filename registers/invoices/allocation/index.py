"""Derived rows that let a batch find the few stored documents which it bears on."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.invoices.issued.models import Invoice
from registers.ledger.columns import ExactField


class Listing(models.Model):
    """One for each stored invoice: how to find it, and whether it counts."""

    invoice = models.OneToOneField(
        Invoice, models.DO_NOTHING, related_name="listing", db_constraint=False, verbose_name=_("fattura")
    )
    operator = models.CharField(_("esercente"), max_length=11)
    extras = models.TextField(_("collegamenti"), blank=True)  # `Extras` as JSON, read from the original
    kin = models.TextField(_("numero"))  # see `numbers.kin`
    twin = models.TextField(_("data, importo e utenza"), blank=True)
    in_table = models.BooleanField(_("tabella del gestionale"))
    standing = models.CharField(_("esito"), max_length=10, blank=True)  # an `Outcome`; empty for a copy
    first = models.BooleanField(_("primo esemplare"))  # of one of the operator's own documents
    customer = models.TextField(_("cliente"), blank=True)  # name and codes, in capitals
    points = models.TextField(_("utenze"), blank=True)
    total_eur = ExactField(_("totale del documento (€)"), null=True)

    class Meta:
        verbose_name = _("voce dell’indice delle fatture")
        verbose_name_plural = _("voci dell’indice delle fatture")
        indexes = [
            models.Index(fields=["operator", "kin"], name="listings_by_kin"),
            models.Index(fields=["operator", "twin"], name="listings_by_twin"),
            models.Index(fields=["operator"], condition=models.Q(in_table=True), name="listings_of_tables"),
        ]


class Need(models.Model):
    """An invoice must be allocated again when a document with this number or supply point is."""

    invoice = models.ForeignKey(
        Invoice, models.DO_NOTHING, related_name="+", db_constraint=False, verbose_name=_("fattura")
    )
    operator = models.CharField(_("esercente"), max_length=11)
    key = models.TextField(_("numero o utenza"))
    issued_on = models.DateField(_("data"))

    class Meta:
        verbose_name = _("dipendenza di una fattura")
        verbose_name_plural = _("dipendenze delle fatture")
        indexes = [models.Index(fields=["operator", "key"], name="needs_by_key")]


class SdiNotice(models.Model):
    """A notice or receipt as its kept original reads. The ledger has a `Rejection` for the unfavourable ones."""

    operator = models.CharField(_("esercente"), max_length=11)
    source = models.CharField(_("SHA-256 del file importato"), max_length=64)
    location = models.CharField(_("posizione nel file"), max_length=60, blank=True)
    transmission = models.CharField(_("nome di trasmissione"), max_length=300, blank=True)
    sdi_id = models.CharField(_("identificativo SdI"), max_length=40, blank=True)
    codes = models.CharField(_("codici di errore"), max_length=200, blank=True)
    outcome = models.CharField(_("esito"), max_length=10)
    number = models.CharField(_("numero"), max_length=60, blank=True)  # empty: the whole file
    year = models.PositiveIntegerField(_("anno"))
    position = models.PositiveIntegerField(_("posizione nel lotto"))

    class Meta:
        verbose_name = _("notifica dello SdI")
        verbose_name_plural = _("notifiche dello SdI")
        indexes = [
            models.Index(fields=["operator", "transmission"], name="notices_by_transmission"),
            models.Index(fields=["operator", "outcome"], name="notices_by_outcome"),
        ]
