"""Derived rows. They are no facts: all can be worked out again from the invoices and the rules."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.invoices.issued.models import Invoice
from registers.ledger.columns import ExactField, MonthField


class Outcome(models.TextChoices):
    ALLOCATED = "allocated", _("attribuito")
    EXCLUDED = "excluded", _("escluso")
    WAITING = "waiting", _("in attesa")


class Reason(models.TextChoices):
    # Why an amount is excluded
    TAX_CREDIT = "tax_credit", _("credito d’imposta")
    STAMP_DUTY = "stamp_duty", _("imposta di bollo")
    INTEREST = "interest", _("interessi")
    CONNECTION = "connection", _("allacciamenti")
    OTHER = "other", _("altre voci, non ricavi del calore")
    ROUNDING = "rounding", _("arrotondamenti tra righe e riepilogo")
    NOT_REVENUE = "not_revenue", _("autofatture e integrazioni")
    OTHER_SELLER = "other_seller", _("documenti di un altro cedente")
    REJECTED = "rejected", _("documenti scartati")
    DECISION = "decision", _("documenti esclusi con una decisione")
    INFORMATIVE = "informative", _("righe informative, senza importo")
    # Why it waits
    NO_LINE_RULE = "no_line_rule", _("riga senza regola")
    NO_POINT = "no_point", _("utenza senza rete e categoria")
    NO_PERIOD = "no_period", _("riga senza periodo di fornitura")
    UNKNOWN_UNIT = "unknown_unit", _("unità di misura sconosciuta")
    POWER_UNIT = "power_unit", _("potenza segnata come energia")
    SUMMARY_GAP = "summary_gap", _("le righe non tornano con il riepilogo")
    REVIEW = "review", _("tipo di documento da esaminare")
    CURRENCY = "currency", _("valuta diversa dall’euro")
    CONFLICT = "conflict", _("stesso numero, altro contenuto")
    UNSETTLED = "unsettled", _("storno o ricalcolo di cui non si ricava il calore")
    NO_QUANTITY = "no_quantity", _("energia senza kWh")
    FREE_HEAT = "free_heat", _("kWh senza importo")
    REFUSED = "refused", _("rifiutata dall’ente pubblico, né riemessa né stornata")
    UNCLEAR_NOTICE = "unclear_notice", _("due invii con lo stesso nome, uno scartato")
    IDLE_CREDIT = "idle_credit", _("nota di credito su una fattura che non conta")
    TWIN = "twin", _("probabile doppione di un altro documento")
    CANCELLED = "cancelled", _("annullata in un’estrazione del gestionale")
    GROUP_MEMBER = "group_member", _("gruppo IVA: il codice fiscale non dice chi l’ha emessa")


class Basis(models.TextChoices):
    """Where a line's months come from."""

    LINE = "line", _("periodo della riga")
    DESCRIPTION = "description", _("periodo letto nella descrizione")
    DOCUMENT = "document", _("periodo delle altre righe")
    CORRECTED = "corrected", _("periodo della fattura rettificata")
    ISSUE_MONTH = "issue_month", _("senza periodo: mese della fattura")
    PREVIOUS_MONTH = "previous_month", _("senza periodo: mese prima della fattura")
    TAKEN_BACK = "taken_back", _("calore e mesi della fattura stornata")
    REPRICED = "repriced", _("solo prezzo: il calore era già fatturato")
    DECIDED = "decided", _("calore stabilito con una decisione")


class Bucket(models.Model):
    """The running total of the shares that went the same way in one month. Pages read these, not the shares."""

    operator = models.CharField(_("esercente"), max_length=11)
    month = MonthField(_("mese"))
    outcome = models.CharField(_("esito"), max_length=10, choices=Outcome)
    reason = models.CharField(_("motivo"), max_length=20, choices=Reason, blank=True)
    network = models.CharField(_("rete"), max_length=40, blank=True)
    category = models.CharField(_("categoria"), max_length=40, blank=True)
    contract_type = models.CharField(_("tipologia"), max_length=60, blank=True)
    charge = models.CharField(_("voce"), max_length=60, blank=True)
    # What its lines have in common, as a JSON array. For a charge, the unit of `quantity`.
    likeness = models.TextField(_("gruppo"), blank=True)
    issued = models.PositiveSmallIntegerField(_("anno di emissione"), default=0)
    amount_eur = ExactField(_("importo (€)"))
    heat_kwh = ExactField(_("calore (kWh)"))
    quantity = ExactField(_("quantità"))
    lines = models.BigIntegerField(_("righe"))
    shares = models.BigIntegerField(_("documenti"))

    class Meta:
        verbose_name = _("totale fatturato")
        verbose_name_plural = _("totali fatturati")
        constraints = [
            models.UniqueConstraint(
                fields=[
                    *("operator", "month", "outcome", "reason", "network", "category"),
                    *("contract_type", "charge", "likeness", "issued"),
                ],
                name="one_bucket_per_heading",
            )
        ]


class Share(models.Model):
    """What one invoice puts in one bucket."""

    invoice = models.ForeignKey(
        Invoice, models.DO_NOTHING, related_name="+", db_constraint=False, verbose_name=_("fattura")
    )
    bucket = models.ForeignKey(
        Bucket, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False, verbose_name=_("totale")
    )
    parts = models.TextField(_("righe"))  # a JSON array of `Part`

    class Meta:
        verbose_name = _("quota di una fattura")
        verbose_name_plural = _("quote delle fatture")
        indexes = [models.Index(fields=["bucket", "invoice"], name="shares_by_bucket")]


class Supply(models.Model):
    """The allocated lines again, by supply point. Its columns are explained in `history.Supplied`."""

    invoice = models.ForeignKey(
        Invoice, models.DO_NOTHING, related_name="+", db_constraint=False, verbose_name=_("fattura")
    )
    origin = models.BigIntegerField(_("fattura rettificata"))
    operator = models.CharField(_("esercente"), max_length=11)
    point = models.CharField(_("utenza"), max_length=100, blank=True)
    by_customer = models.BooleanField(_("codice del cliente"))
    month = MonthField(_("mese"))
    first_day = models.DateField(_("inizio della fornitura"))
    last_day = models.DateField(_("fine della fornitura"))
    network = models.CharField(_("rete"), max_length=40)
    category = models.CharField(_("categoria"), max_length=40)
    contract_type = models.CharField(_("tipologia"), max_length=60, blank=True)
    point_rule = models.BigIntegerField(_("regola di un’utenza"))
    reversal = models.BooleanField(_("storno"))
    heat_kwh = ExactField(_("calore (kWh)"))
    energy_eur = ExactField(_("energia (€)"))
    amount_eur = ExactField(_("importo (€)"))
    repeated_kwh = ExactField(_("calore ripetuto (kWh)"))

    class Meta:
        verbose_name = _("fornitura fatturata")
        verbose_name_plural = _("forniture fatturate")
        indexes = [
            models.Index(fields=["operator", "point", "month"], name="supplies_by_point"),
            models.Index(
                fields=["origin"], condition=models.Q(reversal=True, origin__gt=0), name="supplies_taken_back"
            ),
        ]


class Flag(models.Model):
    """A supply point's month that looks wrong. It is allocated all the same."""

    class Kind(models.TextChoices):
        TWICE = "twice", _("calore fatturato due volte per gli stessi giorni")
        MISFIT = "misfit", _("euro e kWh non tornano")

    invoice = models.ForeignKey(  # the last stored of those concerned
        Invoice, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False, verbose_name=_("fattura")
    )
    operator = models.CharField(_("esercente"), max_length=11)
    point = models.CharField(_("utenza"), max_length=100)
    month = MonthField(_("mese"))
    network = models.CharField(_("rete"), max_length=40)
    category = models.CharField(_("categoria"), max_length=40)
    kind = models.CharField(_("motivo"), max_length=10, choices=Kind)
    heat_kwh = ExactField(_("calore (kWh)"))  # invoiced twice, or all of the month's
    amount_eur = ExactField(_("importo (€)"))

    class Meta:
        verbose_name = _("fatturato di un’utenza")
        verbose_name_plural = _("utenze da controllare")
        indexes = [models.Index(fields=["operator", "point", "month"], name="flags_by_point")]


class Reallocation(models.Model):
    """Invoices still to allocate under a changed rule. Written with the rule, deleted with the last batch."""

    operator = models.CharField(_("esercente"), max_length=11)
    needles = models.JSONField(_("parole da cercare"), null=True)  # null: every invoice
    after = models.BigIntegerField(_("ultima fattura rielaborata"), default=0)
    # First the kept originals are read again, from the file after this one. Null: there is no need.
    reread = models.BigIntegerField(_("ultimo file riletto"), null=True)

    class Meta:
        verbose_name = _("riattribuzione in attesa")
        verbose_name_plural = _("riattribuzioni in attesa")
