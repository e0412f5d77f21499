import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator, MaxValueValidator, RegexValidator
from django.db import models
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import YEAR_LIMITS, ExactField, MonthField, valid_code
from registers.ledger.models import Fact, Reach, Status
from registers.masterdata.models import NOT_NEGATIVE, Category, CellFact, Network, NetworkFact, versions_by_code
from registers.refusals import Problem
from tariffs.contracts.quantity_checks import quantity_faults
from tariffs.formulas.checks import formula_problem, misread_numbers
from tariffs.method import formula, inputs
from tariffs.method.articles import RAW_GAS_UNITS
from tariffs.method.contracts import contracts_of
from tariffs.method.units import DAYS_INCLUDED, DAYS_TO_MULTIPLY, is_yearly

valid_name = RegexValidator(
    rf"\A{formula.NAME.pattern}\Z", _("Un nome inizia con una lettera e contiene solo lettere, cifre e «_».")
)
valid_charge_unit = RegexValidator(
    r"\Ac?€/\S+\Z", _("L’unità di un corrispettivo è in euro o in centesimi: €/kWh, c€/kWh, €/kW/anno, €/anno…")
)
_YEARLY_LOOKING = re.compile(r"ann[oiu]|year|[/·*](a|y|yr)\b", re.IGNORECASE)


def cycle_problem(path: list[str]) -> str:
    message = gettext("Queste voci si richiamano a vicenda: %(path)s. Per il periodo prima usa prec().")
    return message % {"path": " → ".join(path)}


class Term(Fact):
    """A named formula of a contract type in force before regulation. With a unit it is a charge."""

    class Frequency(models.TextChoices):
        MONTHLY = "mensile", _("mensile")
        QUARTERLY = "trimestrale", _("trimestrale")
        YEARLY = "annuale", _("annuale")

    class Days(models.TextChoices):
        INCLUDED = DAYS_INCLUDED, _("la quantità contiene già i giorni")
        TO_MULTIPLY = DAYS_TO_MULTIPLY, _("la quantità va moltiplicata per i giorni del mese")

    KEY = ("contract_type", "name", "valid_from")

    contract_type = models.CharField(_("tipologia"), max_length=60, validators=[valid_code])
    name = models.CharField(_("voce"), max_length=60, validators=[valid_name])
    formula = models.TextField(_("formula"))
    unit = models.CharField(_("unità"), max_length=20, blank=True, validators=[valid_charge_unit])
    frequency = models.CharField(_("aggiornamento"), max_length=20, choices=Frequency, default=Frequency.MONTHLY)
    valid_from = MonthField(_("dal"), null=True, blank=True)
    initial_value = ExactField(_("valore iniziale"), null=True, blank=True)
    quantity = models.TextField(_("quantità di ogni utenza"), blank=True)
    year_start = models.PositiveSmallIntegerField(
        _("primo mese dell’anno termico"), null=True, blank=True, choices=MONTHS
    )
    days = models.CharField(_("giorni"), max_length=10, blank=True, choices=Days)

    class Meta(Fact.Meta):
        verbose_name = _("voce di contratto")
        verbose_name_plural = _("voci di contratto")

    def plain(self) -> inputs.Term:
        return inputs.Term(**self.values(), id=self.pk or 0)

    def clean(self) -> None:
        try:
            formula.parse(self.formula)
        except formula.FormulaError as error:
            raise ValidationError({"formula": formula_problem(error)}) from None
        if self.initial_value is not None and self.valid_from is None:
            raise ValidationError({"valid_from": gettext("Il valore iniziale vale prima di un mese: indica quale.")})
        # A yearly charge that is not recognised as one would count twelve times over.
        if _YEARLY_LOOKING.search(self.unit) and not is_yearly(self.unit):
            raise ValidationError({"unit": gettext("L’unità di un corrispettivo annuo finisce con «/anno».")})
        if self.year_start == 1:
            self.year_start = None
        if faults := quantity_faults(self.plain()):
            raise ValidationError(faults)

    def reach(self) -> Reach:
        return Reach()

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        """A name that is no term may be an index still to come, so it is reported with the results, not refused."""
        yield from misread_numbers(operator, facts)
        yield from misread_numbers(operator, facts, "quantity")
        changed = {(fact.contract_type, fact.name): fact for fact in facts}
        by_type = {fact.contract_type: fact for fact in facts}
        terms = [term.plain() for term in cls.objects.current(operator).filter(contract_type__in=by_type)]
        for name, contract in contracts_of(terms).items():
            if path := contract.cycle():
                culprit = next((changed[name, step] for step in path if (name, step) in changed), by_type[name])
                yield culprit.problem(cycle_problem(path), "formula")
        charges = {(term.contract_type, term.name) for term in terms if term.unit}
        driven = Driver.objects.current(operator).filter(contract_type__in=by_type, entry_id__lt=facts[0].entry_id)
        for lost in sorted(set(driven.values_list("contract_type", "charge").distinct()) & changed.keys() - charges):
            message = gettext(
                "La voce %(name)s ha quantità registrate: deve restare un corrispettivo, con la sua unità."
            )
            yield changed[lost].problem(message % {"name": lost[1]}, "unit")


class ContractProfile(Fact):
    """What the Art. 10.2 report says of a contract type besides its formulas."""

    DEFAULT_TOLERANCE_PERCENT = Decimal("0.1")  # wider than the rounding of a printed price list
    KEY = ("contract_type",)

    contract_type = models.CharField(_("tipologia"), max_length=60, validators=[valid_code])
    description = models.TextField(_("descrizione del metodo"), blank=True, validators=[MaxLengthValidator(10000)])
    meanings = models.JSONField(_("significato delle voci"), default=dict, blank=True)  # {name: text}
    tolerance_percent = ExactField(
        _("tolleranza (%)"),
        default=DEFAULT_TOLERANCE_PERCENT,
        validators=[*NOT_NEGATIVE, MaxValueValidator(Decimal(100))],
    )

    class Meta(Fact.Meta):
        verbose_name = _("descrizione di una tipologia")
        verbose_name_plural = _("descrizioni delle tipologie")

    def clean(self) -> None:
        if not (isinstance(self.meanings, dict) and all(isinstance(text, str) for text in self.meanings.values())):
            raise ValidationError({"meanings": gettext("Indica un testo per ogni voce.")})


class ChargedPrice(Fact):
    """A price that users were really charged, to set beside the formula's (Art. 10.2). It moves no cap.

    With no network and category it holds wherever the contract type is used.
    """

    KEY = ("contract_type", "name", "month", "network", "category")

    contract_type = models.CharField(_("tipologia"), max_length=60)
    name = models.CharField(_("voce"), max_length=60)
    month = MonthField(_("mese"))
    network = models.CharField(_("rete"), max_length=40, blank=True)
    category = models.CharField(_("categoria"), max_length=40, blank=True)
    price = ExactField(_("prezzo praticato"))

    class Meta(Fact.Meta):
        verbose_name = _("prezzo praticato")
        verbose_name_plural = _("prezzi praticati")

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        terms = set(Term.objects.current(operator).values_list("contract_type", "name"))
        networks, categories = versions_by_code(Network, operator), versions_by_code(Category, operator)
        for fact in facts:
            if fact.withdrawn:
                continue
            if (fact.contract_type, fact.name) not in terms:
                message = gettext("La tipologia «%(type)s» non ha una voce «%(name)s».")
                yield fact.problem(message % {"type": fact.contract_type, "name": fact.name}, "name")
            if (fact.network or fact.category) and not (fact.network in networks and fact.category in categories):
                yield fact.problem(gettext("Indica una rete e una categoria del registro, o nessuna delle due."))


class IndexValue(Fact):
    """One month of a series that the operator's contracts read."""

    KEY = ("name", "month")

    name = models.CharField(_("indice"), max_length=60, validators=[valid_name])
    month = MonthField(_("mese"))
    value = ExactField(_("valore"))
    unit = models.CharField(_("unità"), max_length=20, blank=True)
    raw_gas = models.BooleanField(_("quotazione della materia prima gas (art. 7.2)"), default=False)

    # An index's first month, like a withdrawal, can change what its name means in every month.
    _opens_index = False

    class Meta(Fact.Meta):
        verbose_name = _("valore di un indice")
        verbose_name_plural = _("valori degli indici")
        indexes = [models.Index(fields=["operator", "name", "month", "id"], name="index_value_revisions")]

    def clean(self) -> None:
        if self.raw_gas and self.unit not in RAW_GAS_UNITS:
            message = gettext("Per applicare il tetto dell’art. 7.2 la quotazione va in %(units)s.")
            raise ValidationError({"unit": message % {"units": ", ".join(RAW_GAS_UNITS)}})

    def reach(self) -> Reach:
        return Reach() if self._opens_index or self.withdrawn else Reach(self.month)

    @classmethod
    def compare(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[tuple[Self, Status, Self | None]]:
        known = set(cls.objects.current(operator).values_list("name", flat=True).distinct())
        for fact in facts:
            fact._opens_index = fact.name not in known
        return super().compare(operator, facts)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        """Formulas read a bare number, so one index in two units would give a wrong price in silence."""
        changed = {fact.name: fact for fact in facts}
        rows = cls.objects.current(operator).filter(name__in=changed)
        kinds = Counter(name for name, _unit, _raw_gas in rows.values_list("name", "unit", "raw_gas").distinct())
        for name in sorted(name for name, count in kinds.items() if count > 1):
            message = gettext(
                "L’indice %(name)s deve avere in tutti i mesi la stessa unità e la stessa natura (art. 7.2)."
            )
            yield changed[name].problem(message % {"name": name}, "unit")


class Driver(CellFact):
    """The quantity to which a charge applies, in the charge's own unit (Art. 7.1)."""

    KEY = (*CellFact.KEY, "contract_type", "charge")

    contract_type = models.CharField(_("tipologia"), max_length=60)
    charge = models.CharField(_("voce"), max_length=60)
    quantity = ExactField(_("quantità"))

    class Meta(CellFact.Meta):
        verbose_name = _("quantità")
        verbose_name_plural = _("quantità")
        indexes = [models.Index(fields=["operator", "month", "network", "category", "id"], name="driver_revisions")]

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        yield from super().cross_check(operator, facts)
        charges = set(Term.objects.current(operator).exclude(unit="").values_list("contract_type", "name"))
        for fact in facts:
            if not fact.withdrawn and (fact.contract_type, fact.charge) not in charges:
                message = gettext(
                    "La tipologia «%(type)s» non ha un corrispettivo «%(charge)s», cioè una voce con unità."
                )
                yield fact.problem(message % {"type": fact.contract_type, "charge": fact.charge}, "charge")


class GrantedCoefficient(NetworkFact):
    """A safeguard coefficient that ARERA granted to a network in place of the rule set's."""

    FIRST_YEAR = 2026  # deliberation 580/2025
    KEY = ("network", "year")
    DOCUMENTS = ("decision_sha256",)

    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    coefficient = ExactField(_("coefficiente"), validators=[*NOT_NEGATIVE, MaxValueValidator(Decimal(2))])
    decision = models.CharField(_("provvedimento"), max_length=300)
    decision_sha256 = models.CharField(_("copia del provvedimento"), max_length=64, blank=True, editable=False)

    class Meta(Fact.Meta):
        verbose_name = _("coefficiente concesso")
        verbose_name_plural = _("coefficienti concessi")

    def clean(self) -> None:
        if self.year < self.FIRST_YEAR:
            message = gettext("Un coefficiente diverso può essere concesso solo dal %(year)s.")
            raise ValidationError({"year": message % {"year": self.FIRST_YEAR}})


class SafeguardChoice(Fact):
    """Whether VS binds the year in place of VR (Art. 7.1). With no row, VR does."""

    KEY = ("year",)

    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    chosen = models.BooleanField(_("applica la clausola di salvaguardia"), default=False)

    class Meta(Fact.Meta):
        verbose_name = _("scelta della salvaguardia")
        verbose_name_plural = _("scelte della salvaguardia")
