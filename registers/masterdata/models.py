from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from stdnum.it import codicefiscale

from registers.dated import in_force, in_service
from registers.ledger.blocks import column, keys
from registers.ledger.columns import YEAR_LIMITS, ExactField, MonthField, valid_code
from registers.ledger.models import Fact, Reach, fact_models
from registers.masterdata.tax_numbers import check_vat, is_vat, tax_number
from registers.refusals import Problem

NOT_NEGATIVE = [MinValueValidator(Decimal(0))]


class OperatorProfile(Fact):
    KEY = ("valid_from",)

    name = models.CharField(_("ragione sociale"), max_length=200)
    power_mw = ExactField(
        _("potenza convenzionale (MW)"),
        validators=NOT_NEGATIVE,
        help_text=_("Calcolata secondo il TUD. Decide se il metodo si applica (art. 2.2)."),
    )
    tax_code = models.CharField(
        _("codice fiscale"),
        max_length=16,
        blank=True,
        help_text=_("Serve se l’esercente è in un gruppo IVA: distingue le sue fatture da quelle degli altri membri."),
    )
    vat_group = models.CharField(
        _("partita IVA del gruppo"), max_length=13, blank=True, help_text=_("Solo se fattura con quella di un gruppo.")
    )
    valid_from = MonthField(_("dal"), null=True, blank=True, help_text=_("Lascia vuoto se vale da sempre."))

    class Meta(Fact.Meta):
        verbose_name = _("anagrafica dell’esercente")
        verbose_name_plural = _("anagrafiche degli esercenti")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        check_vat(self.operator_id or "", "operator")
        self.tax_code, self.vat_group = tax_number(self.tax_code), tax_number(self.vat_group)
        if self.vat_group:
            check_vat(self.vat_group, "vat_group")
        if self.tax_code and not (is_vat(self.tax_code) or codicefiscale.is_valid(self.tax_code)):
            message = gettext("«%(code)s» non è un codice fiscale valido: ha 11 cifre, o 16 caratteri.")
            raise ValidationError({"tax_code": message % {"code": self.tax_code}})

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        if not cls.objects.current(operator).exists():
            yield facts[0].problem(gettext("L’unica anagrafica dell’esercente si può correggere, non annullare."))


class Territory(Fact):
    """Where a network lies, which decides its gas tariff area, excise zone and regional surcharge."""

    KEY = ("name",)
    CHAIN = "shared"

    name = models.CharField(_("territorio"), max_length=80, validators=[valid_code])
    region = models.CharField(_("regione"), max_length=80)
    gas_area = models.CharField(_("ambito tariffario"), max_length=80)
    excise_zone = models.CharField(_("zona di accisa"), max_length=80)

    class Meta(Fact.Meta):
        verbose_name = _("territorio")
        verbose_name_plural = _("territori")

    def clean(self) -> None:
        if self.withdrawn:
            raise ValidationError(
                gettext("Un territorio si può correggere, non annullare: le reti vi fanno riferimento.")
            )

    def reach(self) -> Reach:
        return Reach()


class Network(Fact):
    class Area(models.TextChoices):
        GAS = "metanizzata", _("metanizzata")
        NO_GAS = "non metanizzata", _("non metanizzata")

    KEY = ("code", "valid_from")

    code = models.CharField(_("codice ATT"), max_length=40, validators=[valid_code])
    name = models.CharField(_("nome"), max_length=200)
    territory = models.CharField(_("territorio"), max_length=80)
    area = models.CharField(_("area"), max_length=20, choices=Area, default=Area.GAS)
    pcs_gj_smc = ExactField(
        _("PCS locale (GJ/Smc)"),
        null=True,
        blank=True,
        # A plausibility range, not a legal one: it catches a figure typed in MJ or kWh.
        validators=[MinValueValidator(Decimal("0.02")), MaxValueValidator(Decimal("0.06"))],
        help_text=_("Lascia vuoto per usare il potere calorifico di riferimento."),
    )
    excluded = models.BooleanField(_("esclusa dalla regolazione (art. 2.3)"), default=False)
    valid_from = MonthField(_("dal"), help_text=_("I mesi precedenti restano come sono."))
    valid_to = MonthField(_("ultimo mese di servizio"), null=True, blank=True)

    class Meta(Fact.Meta):
        verbose_name = _("rete")
        verbose_name_plural = _("reti")

    def clean(self) -> None:
        if self.valid_to and self.valid_to < self.valid_from:
            raise ValidationError({"valid_to": gettext("Il servizio non può finire prima di iniziare.")})

    def reach(self) -> Reach:
        return Reach(self.valid_from, None, self.code)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        territories = set(Territory.objects.current(None).values_list("name", flat=True))
        for fact in facts:
            if fact.territory not in territories:
                message = gettext("Il territorio «%(name)s» non esiste. Scegli tra: %(known)s.")
                known = ", ".join(sorted(territories))
                yield fact.problem(message % {"name": fact.territory, "known": known}, "territory")
        yield from _stranded(operator, facts, "network", versions_by_code(cls, operator), in_service)


class Category(Fact):
    class HeatVat(models.TextChoices):
        REDUCED = "agevolata", _("agevolata")
        STANDARD = "ordinaria", _("ordinaria")

    class Excise(models.TextChoices):
        CIVIL = "civile", _("civile")
        INDUSTRIAL = "industriale", _("industriale")

    class Metering(models.TextChoices):
        UPSTREAM = "a monte", _("a monte")
        DOWNSTREAM = "a valle", _("a valle")

    KEY = ("code", "valid_from")
    # What may be written for an excise class: bills and suppliers also call the two by these names.
    EXCISE_NAMES = {**{name: name for name in Excise.values}, "domestico": "civile", "non domestico": "industriale"}

    code = models.CharField(_("codice"), max_length=40, validators=[valid_code])
    name = models.CharField(_("nome"), max_length=200)
    heat_vat = models.CharField(_("IVA sul calore"), max_length=20, choices=HeatVat)
    gas_excise = models.CharField(
        _("accisa sul gas"),
        max_length=20,
        choices=Excise,
        help_text=_("Uffici e scuole pagano l’IVA ordinaria sul calore, ma l’accisa civile sul gas."),
    )
    metering = models.CharField(
        _("misura"), max_length=20, choices=Metering, help_text=_("Dove sta il contatore rispetto allo scambiatore.")
    )
    gas_vat_percent = ExactField(
        _("IVA sul gas (%)"),
        null=True,
        blank=True,
        validators=[*NOT_NEGATIVE, MaxValueValidator(Decimal(100))],
        help_text=_("Lascia vuoto per usare l’aliquota dei valori di mercato."),
    )
    valid_from = MonthField(_("dal"), null=True, blank=True, help_text=_("Lascia vuoto se vale da sempre."))
    non_domestic = models.BooleanField(
        _("utente tipo non domestico"),
        default=False,
        help_text=_("Dal 2025: il prezzo del gas comprende anche la componente GS. Non cambia la classe di accisa."),
    )

    class Meta(Fact.Meta):
        verbose_name = _("categoria")
        verbose_name_plural = _("categorie")

    def reach(self) -> Reach:
        return Reach(self.valid_from)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        return _stranded(operator, facts, "category", versions_by_code(cls, operator), in_force)


class NetworkFact(Fact):
    """A fact about a network, which must be in the register."""

    network = models.CharField(_("rete"), max_length=40)

    class Meta(Fact.Meta):
        abstract = True

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        return cls._unknown_networks(facts, versions_by_code(Network, operator, {fact.network for fact in facts}))

    @classmethod
    def _unknown_networks(cls, facts: Sequence[Self], known: Collection[str]) -> Iterator[Problem]:
        for fact in facts:
            if not fact.withdrawn and fact.network not in known:
                message = gettext("La rete «%(code)s» non è nel registro: aggiungila prima tra le reti.")
                yield fact.problem(message % {"code": fact.network}, "network")


class CellFact(NetworkFact):
    """A figure of one network, category and month, which must fall within that network's service."""

    KEY: ClassVar[tuple[str, ...]] = ("network", "category", "month")

    category = models.CharField(_("categoria"), max_length=40)
    month = MonthField(_("mese"))

    class Meta(Fact.Meta):
        abstract = True

    def reach(self) -> Reach:
        return Reach(self.month, self.month, self.network)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        networks = versions_by_code(Network, operator, set(column(facts, "network")))
        categories = versions_by_code(Category, operator)
        serves = cache(lambda code, month: code not in networks or in_service(networks[code], month) is not None)
        exists = cache(lambda code, month: in_force(categories[code], month) is not None)
        served, used = (set(keys(facts, (name, "month"))) for name in ("network", "category"))
        if all(code in networks and serves(code, month) for code, month in served) and all(
            code in categories and exists(code, month) for code, month in used
        ):
            return
        yield from cls._unknown_networks(facts, networks)
        for fact in facts:
            if fact.withdrawn:
                continue
            if not serves(fact.network, fact.month):
                yield fact._at("month", gettext("La rete %(network)s non è in servizio nel mese %(month)s."))
            if fact.category not in categories:
                yield _unknown_category(fact)
            elif not exists(fact.category, fact.month):
                yield fact._at("month", gettext("La categoria %(category)s non esiste ancora nel mese %(month)s."))

    def _at(self, field: str, message: str) -> Problem:
        cell = {"network": self.network, "category": self.category, "month": f"{self.month:%Y-%m}"}
        return self.problem(message % cell, field)


class Production(NetworkFact):
    """What was fed into a network in a year. It gives γ and the emissions of the year after (Art. 5.4)."""

    KEY = ("network", "year")

    year = models.PositiveSmallIntegerField(
        _("anno di produzione"), validators=YEAR_LIMITS, help_text=_("Serve al calcolo dell’anno successivo.")
    )
    gas_mwh = ExactField(_("energia da gas (MWh)"), validators=NOT_NEGATIVE)
    total_mwh = ExactField(_("energia totale immessa (MWh)"), validators=NOT_NEGATIVE)
    emissions_kg_mwh = ExactField(
        _("emissioni certificate (kg/MWh)"),
        null=True,
        blank=True,
        validators=NOT_NEGATIVE,
        help_text=_("CO₂ della rete. Serve per gli anni con la componente ambientale."),
    )

    class Meta(Fact.Meta):
        verbose_name = _("produzione")
        verbose_name_plural = _("produzione")

    def clean(self) -> None:
        if not self.total_mwh:
            message = gettext("L’energia totale deve superare zero. Per una rete nuova dichiara γ.")
            raise ValidationError({"total_mwh": message})
        if self.gas_mwh > self.total_mwh:
            raise ValidationError({"gas_mwh": gettext("L’energia da gas non può superare quella totale.")})

    def reach(self) -> Reach:
        return Reach.of_year(self.year + 1, self.network)


def versions_by_code(
    model: type[Network] | type[Category], operator: str | None, codes: Collection[str] | None = None
) -> dict[str, list[Any]]:
    rows = model.objects.current(operator)
    if codes is not None:
        rows = rows.filter(code__among=codes)
    versions: dict[str, list[Any]] = {}
    for row in rows.order_by("code", models.F("valid_from").asc(nulls_first=True)):
        versions.setdefault(row.code, []).append(row)
    return versions


def unknown_categories(operator: str | None, facts: Iterable[Any]) -> Iterator[Problem]:
    categories = versions_by_code(Category, operator)
    for fact in facts:
        if not fact.withdrawn and fact.category not in categories:
            yield _unknown_category(fact)


def _unknown_category(fact: Any) -> Problem:
    message = gettext("La categoria «%(category)s» non è nel registro: aggiungila prima tra le categorie.")
    return fact.problem(message % {"category": fact.category}, "category")


def _stranded(
    operator: str | None, facts: Iterable[Any], field: str, versions: dict[str, list[Any]], covers: Any
) -> Iterator[Problem]:
    """A change of dates must not leave recorded figures outside every version, where no total would count them."""
    changed = {fact.code: fact for fact in facts}
    for model in fact_models().values():
        if not issubclass(model, CellFact):
            continue
        rows = model.objects.current(operator).filter(**{f"{field}__in": changed})
        earlier = rows.filter(entry_id__lt=next(iter(changed.values())).entry_id)
        outside: dict[str, date] = {}
        for code, month in earlier.values_list(field, "month").distinct().order_by("-month"):
            if not covers(versions.get(code, ()), month):
                outside[code] = month
        for code, month in outside.items():
            message = gettext("%(code)s ha dati registrati nel mese %(month)s, che resterebbe fuori dalle sue date.")
            yield changed[code].problem(message % {"code": code, "month": f"{month:%Y-%m}"})
