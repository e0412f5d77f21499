import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.invoices.mapping import units
from registers.invoices.mapping.likeness import codes_in, words
from registers.invoices.privacy import PrivateFact
from registers.ledger.columns import ExactField, MonthField
from registers.ledger.models import BOOKKEEPING, Fact, Reach
from registers.masterdata.models import NOT_NEGATIVE, NetworkFact, unknown_categories
from registers.refusals import Problem


class Rule(Fact):
    """A fact that decides how lines are allocated. Recording one allocates them again."""

    class Meta(Fact.Meta):
        abstract = True

    def needle(self) -> str:
        """A word that occurs in every invoice which this rule can touch, whatever the case; empty if there is none."""
        return ""


def _longest_word(text: str) -> str:
    return max(re.findall("[A-Za-z0-9]+", text), key=len, default="")


class PointRule(Rule, PrivateFact, NetworkFact):
    """Gives the network and category of the lines that carry a supply point's or a customer's code."""

    class Field(models.TextChoices):
        ANY = "any", _("in qualunque campo, tranne la descrizione")
        DATA = "data", _("altri dati gestionali")
        ARTICLE = "article", _("codice articolo")
        CONTRACT = "contract", _("numero di contratto")
        REFERENCE = "reference", _("riferimento amministrazione")
        CUSTOMER = "customer", _("codice del cliente")
        DESCRIPTION = "description", _("descrizione")

    KEY = ("field_name", "label", "code", "vat_percent", "valid_from")
    PRIVATE = ("salt", "code")

    code = models.CharField(
        _("codice dell’utenza o del cliente"),
        max_length=100,
        help_text=_("Con * alla fine vale per tutti i codici che iniziano così; * da solo vale per tutte le righe."),
    )
    field_name = models.CharField(_("dove si trova"), max_length=12, choices=Field, default=Field.ANY)
    label = models.CharField(
        _("etichetta"),
        max_length=60,
        blank=True,
        help_text=_("Il tipo di dato o di codice articolo, per esempio UTENZA. Lascia vuoto per accettarli tutti."),
    )
    vat_percent = ExactField(
        _("solo con aliquota IVA (%)"),
        null=True,
        blank=True,
        validators=[*NOT_NEGATIVE, MaxValueValidator(Decimal(100))],
        help_text=_("Lascia vuoto per qualunque aliquota."),
    )
    category = models.CharField(_("categoria"), max_length=40)
    contract_type = models.CharField(_("tipologia di contratto"), max_length=60, blank=True)
    valid_from = MonthField(
        _("dal"), null=True, blank=True, help_text=_("Mese di erogazione. Lascia vuoto se vale da sempre.")
    )

    class Meta(Fact.Meta):
        verbose_name = _("regola di un’utenza")
        verbose_name_plural = _("regole delle utenze")

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} → {self.network} · {self.category}"

    def clean(self) -> None:
        self.code, self.label = self.code.strip().upper(), self.label.strip().upper()
        self.clean_fields(exclude=BOOKKEEPING)  # capitals can be longer: ß gives SS
        if self.vat_percent is not None:
            self.vat_percent = round(self.vat_percent, 2)
        stem = self.code.removesuffix("*")
        if not self.code or "*" in stem:
            raise ValidationError({"code": gettext("Scrivi un codice; l’asterisco può stare solo alla fine.")})
        if self.field_name == self.Field.DESCRIPTION and stem and len(codes_in(stem)) != 1:
            raise ValidationError({"code": gettext("Nella descrizione si cerca una sola parola, senza spazi.")})

    def needle(self) -> str:
        return _longest_word(self.code)

    def reach(self) -> Reach:
        """It also places the point's consumption, from which drivers are worked out."""
        return Reach(self.valid_from)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        yield from super().cross_check(operator, facts)
        yield from unknown_categories(operator, facts)


class Kind(models.TextChoices):
    ENERGY = "energy", _("energia: conta come ricavo e come calore")
    COMPONENT = "component", _("altra componente a consumo: solo ricavo")
    FIXED = "fixed", _("quota fissa o di potenza: solo ricavo")
    TAX_CREDIT = "tax_credit", _("credito d’imposta: escluso")
    STAMP_DUTY = "stamp_duty", _("imposta di bollo: esclusa")
    INTEREST = "interest", _("interessi: esclusi")
    CONNECTION = "connection", _("allacciamento: escluso")
    OTHER = "other", _("altro, non ricavo del calore: escluso")


REVENUE_KINDS = frozenset(map(str, (Kind.ENERGY, Kind.COMPONENT, Kind.FIXED)))


class LineRule(Rule, PrivateFact):
    """Says what the lines that match are for. Of several that match, the one that asks most wins."""

    class Undated(models.TextChoices):
        WAIT = "wait", _("resta in attesa")
        ELSEWHERE = "elsewhere", _("periodo della descrizione, delle altre righe o della fattura rettificata")
        ISSUE_MONTH = "issue_month", _("mese della fattura")
        PREVIOUS_MONTH = "previous_month", _("mese prima della fattura")

    class Spread(models.TextChoices):
        DAYS = "days", _("in proporzione ai giorni")
        PROFILE = "profile", _("secondo il profilo mensile")

    KEY = ("text", "article", "unit", "summary_gap")
    PRIVATE = ("salt", "text", "article")

    text = models.CharField(
        _("parole della descrizione"),
        max_length=200,
        blank=True,
        help_text=_("La riga deve contenerle tutte, in qualunque ordine. Lascia vuoto per qualunque descrizione."),
    )
    nothing_else = models.BooleanField(
        _("solo se la descrizione non dice altro, date e cifre a parte"),
        default=False,
        help_text=_("Così «energia termica» non prende anche «credito d’imposta su energia termica»."),
    )
    article = models.CharField(_("solo con codice articolo"), max_length=100, blank=True)
    unit = models.CharField(_("solo con unità di misura"), max_length=40, blank=True)
    summary_gap = models.BooleanField(_("vale per la differenza tra le righe e il riepilogo IVA"), default=False)
    kind = models.CharField(
        _("natura"),
        max_length=12,
        choices=Kind,
        help_text=_("Se gli stessi kWh tornano su più componenti del prezzo, segnane come energia una sola."),
    )
    undated = models.CharField(_("se la riga non ha un periodo"), max_length=20, choices=Undated, default=Undated.WAIT)
    spread = models.CharField(_("se il periodo copre più mesi"), max_length=10, choices=Spread, default=Spread.DAYS)
    charges = models.JSONField(_("corrispettivi"), default=dict, blank=True)  # {contract type: charge}
    standing_quantity = models.BooleanField(
        _("la quantità vale per ogni mese del periodo (kW, utenze) e non va ripartita"), default=False
    )

    class Meta(Fact.Meta):
        verbose_name = _("regola di una riga")
        verbose_name_plural = _("regole delle righe")

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} → {self.get_kind_display()}"

    def clean(self) -> None:
        self.text, self.unit = " ".join(words(self.text))[:200], units.unit_key(self.unit)
        self.article = self.article.strip().upper()[:100]
        if self.summary_gap and (self.text or self.article or self.unit or self.kind == Kind.ENERGY):
            message = gettext("La differenza dal riepilogo non ha descrizione, codice, unità né energia.")
            raise ValidationError({"summary_gap": message})
        if not (isinstance(self.charges, dict) and all(isinstance(name, str) for name in self.charges.values())):
            raise ValidationError({"charges": gettext("Indica un corrispettivo per ogni tipologia.")})
        if self.charges and self.kind not in REVENUE_KINDS:
            raise ValidationError({"charges": gettext("Una riga esclusa dai ricavi non ha un corrispettivo.")})

    def needle(self) -> str:
        return _longest_word(self.article or self.text)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        for fact in facts:
            if fact.spread == cls.Spread.PROFILE and not MonthlyProfile.objects.current(operator).exists():
                yield fact.problem(gettext("Inserisci prima il profilo mensile, nella pagina delle regole."), "spread")


class UnitRule(Rule):
    """The operator's answer about a unit of energy that the product does not know."""

    KEY = ("unit",)

    unit = models.CharField(
        _("unità di misura"), max_length=40, blank=True, help_text=_("Lascia vuoto per le righe che non la indicano.")
    )
    kwh = ExactField(
        _("kWh in una unità"),
        validators=[MinValueValidator(Decimal(0)), MaxValueValidator(Decimal(10**9))],
        help_text=_("Zero se la quantità non misura calore, come in un acconto a corpo."),
    )

    class Meta(Fact.Meta):
        verbose_name = _("unità di misura delle fatture")
        verbose_name_plural = _("unità di misura delle fatture")

    def clean(self) -> None:
        self.unit = units.unit_key(self.unit)
        if units.kwh_in(self.unit):
            raise ValidationError({"unit": gettext("Questa unità è già nota e viene convertita da sé.")})
        if units.is_power(self.unit):
            message = gettext("È una potenza, non un’energia: segna quelle righe come quota fissa o di potenza.")
            raise ValidationError({"unit": message})


class MonthlyProfile(Rule):
    """How the operator's deliveries fall over the year, as twelve weights from January."""

    KEY = ("number",)

    number = models.PositiveSmallIntegerField(_("profilo"), default=1, choices=[(1, "1")])  # an operator has one
    weights = models.JSONField(_("pesi mensili"))

    class Meta(Fact.Meta):
        verbose_name = _("profilo mensile")
        verbose_name_plural = _("profili mensili")

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    def clean(self) -> None:
        if self.withdrawn:
            raise ValidationError(
                gettext("Il profilo si può correggere, non annullare: le regole vi fanno riferimento.")
            )
        weights = self.weights if isinstance(self.weights, list) else []
        valid = [w for w in weights if isinstance(w, str) and re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,24})?", w)]
        if not (len(weights) == len(valid) == 12 and any(map(Decimal, valid))):
            raise ValidationError(gettext("Servono dodici pesi non negativi, almeno uno maggiore di zero."))


RULES: tuple[type[Rule], ...] = (PointRule, LineRule, UnitRule, MonthlyProfile)
