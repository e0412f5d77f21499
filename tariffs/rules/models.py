from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.formats import exact
from registers.ledger.columns import YEAR_LIMITS, ExactField, MonthField
from registers.ledger.models import Fact, Reach
from registers.masterdata.models import NOT_NEGATIVE, Category, Network, NetworkFact
from registers.refusals import Problem
from tariffs.formulas.checks import formula_problem
from tariffs.method.ambiguity import ambiguities
from tariffs.method.rules import (
    ALWAYS_NEEDED,
    DEFINITIONS,
    STATUSES,
    Constant,
    FormulaRow,
    OwnFormula,
    Rules,
    required_in,
)
from tariffs.rules.formula_rows import faults
from tariffs.rules.sources import truly_cited

_SMALLEST, _LARGEST = Decimal("1e-6"), Decimal("1e9")


class RuleSet(Fact):
    """A year's rules. `constants` maps a symbol of `tariffs.method.rules` to its value, article, source and status."""

    class Fuel(models.TextChoices):
        PELLET = "pellet", _("pellet")
        OIL = "oil", _("gasolio")

    KEY = ("year",)
    CHAIN = "shared"

    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    basis = models.CharField(_("base normativa"), max_length=300)
    fuel_without_gas = models.CharField(_("combustibile nelle aree non metanizzate"), max_length=10, choices=Fuel)
    excise_by_category = models.BooleanField(_("accisa secondo la categoria"), default=False)
    constants = models.JSONField(_("costanti"))

    class Meta(Fact.Meta):
        verbose_name = _("regole dell’anno")
        verbose_name_plural = _("regole degli anni")

    def rules(self) -> Rules:
        constants = {
            symbol: Constant(Decimal(item["value"]), item["article"], item["source"], item["status"])
            for symbol, item in truly_cited(self.year, self.basis, self.constants).items()
        }
        return Rules(self.year, self.basis, self.fuel_without_gas, self.excise_by_category, constants, self.pk or 0)

    def shown_constants(self) -> dict[str, str]:
        return {
            symbol: f"{exact(item.value)} (art. {item.article}; {item.source}; {gettext(STATUSES[item.status])})"
            for symbol, item in self.rules().constants.items()
        }

    def clean(self) -> None:
        if self.withdrawn:
            raise ValidationError(gettext("Le regole di un anno si possono correggere, non annullare."))
        if not isinstance(self.constants, dict):
            raise ValidationError({"constants": gettext("Le costanti vanno indicate per simbolo.")})
        errors = [problem for symbol, item in self.constants.items() if (problem := _constant_problem(symbol, item))]
        groups = list(ALWAYS_NEEDED)
        if any(DEFINITIONS[symbol].group == "environment" for symbol in self.constants.keys() & DEFINITIONS.keys()):
            groups.append("environment")
        if lacking := [symbol for group in groups for symbol in required_in(group) if symbol not in self.constants]:
            errors.append(gettext("Mancano queste costanti: %(symbols)s.") % {"symbols": ", ".join(lacking)})
        if errors:
            raise ValidationError({"constants": errors})
        self.constants = truly_cited(self.year, self.basis, self.constants)

    def reach(self) -> Reach:
        return _reach_of_rules(self.year)


def _reach_of_rules(year: int) -> Reach:
    """The year, and the provisional ones that follow it."""
    following = RuleSet.objects.of(None).filter(year__gt=year).aggregate(year=models.Min("year"))["year"]
    return Reach(date(year, 1, 1), following and date(following - 1, 12, 1))


def _constant_problem(symbol: str, item: Any) -> str:
    if symbol not in DEFINITIONS:
        return gettext("La costante «%(symbol)s» non fa parte del metodo.") % {"symbol": symbol}
    fields = Constant._fields
    described = isinstance(item, dict) and item.keys() == set(fields) and all(isinstance(item[n], str) for n in fields)
    if not (described and all(item.values()) and item["status"] in STATUSES):
        return gettext("%(symbol)s: indica valore, articolo, fonte e stato.") % {"symbol": symbol}
    try:
        value = Decimal(item["value"])
        usable = abs(value) < _LARGEST and (value >= _SMALLEST or not DEFINITIONS[symbol].positive)
    except InvalidOperation:
        usable = False
    if not usable or (symbol == "peso_o" and not 0 <= value <= 1):
        return gettext("%(symbol)s: il valore non è ammissibile.") % {"symbol": symbol}
    return ""


class RuleFormula(Fact):
    """A year's own formula for one kind of area, revised as a whole. Once withdrawn, the built-in one returns."""

    KEY = ("year", "area")
    CHAIN = "shared"

    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    area = models.CharField(_("area"), max_length=20, choices=Network.Area)
    rows = models.JSONField(_("voci"))  # each with the fields of `FormulaRow`

    class Meta(Fact.Meta):
        verbose_name = _("formula delle regole")
        verbose_name_plural = _("formule delle regole")

    @classmethod
    def of_rows(cls, year: int, area: str, rows: Iterable[FormulaRow]) -> Self:
        return cls(year=year, area=area, rows=[row._asdict() for row in rows])

    def plain(self) -> OwnFormula:
        return OwnFormula(self.area, tuple(FormulaRow(**row) for row in self.rows), self.pk or 0)

    def shown_rows(self) -> dict[str, str]:
        return {row.name: "; ".join(filter(None, row[1:])) for row in self.plain().rows}

    def clean(self) -> None:
        if not (isinstance(self.rows, list) and all(map(_is_formula_row, self.rows))):
            raise ValidationError({"rows": gettext("Ogni voce ha nome, formula, unità, articolo e fonte, come testo.")})
        rows = self.plain().rows
        errors = [remark.text if row is None else f"{rows[row].name}: {remark.text}" for row, remark in faults(rows)]
        errors += [
            f"{row.name}: {formula_problem(found)}"
            for row in rows
            for found in ambiguities(row.formula)
            if found.is_grave
        ]
        if errors:
            raise ValidationError({"rows": errors})

    def reach(self) -> Reach:
        return _reach_of_rules(self.year)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        """A later year with no rule set yet takes the formula, and stays provisional."""
        for fact in facts:
            if not RuleSet.objects.of(None).filter(year__lte=fact.year).exists():
                yield fact.problem(
                    gettext("Il %(year)s precede le prime regole di calcolo.") % {"year": fact.year}, "year"
                )


def _is_formula_row(row: Any) -> bool:
    whole = isinstance(row, dict) and row.keys() == set(FormulaRow._fields)
    return whole and all(isinstance(text, str) for text in row.values())


class OperatorReadings(Fact):
    """The operator's choices where the text is silent, from a year onwards."""

    class Excise(models.TextChoices):
        RULE_SET = "rule_set", _("come nelle regole dell’anno")
        CIVIL = "civil", _("civile per tutte le categorie")
        CATEGORY = "category", _("secondo la categoria")

    KEY = ("from_year",)

    from_year = models.PositiveSmallIntegerField(_("dall’anno"), validators=YEAR_LIMITS)
    local_pcs = models.BooleanField(_("usa il PCS della rete, dove indicato"), default=True)
    include_gs = models.BooleanField(_("comprendi la componente GS"), default=False)
    category_gas_vat = models.BooleanField(_("usa l’IVA sul gas della categoria, dove indicata"), default=True)
    excise = models.CharField(_("accisa sul gas"), max_length=10, choices=Excise, default=Excise.RULE_SET)

    class Meta(Fact.Meta):
        verbose_name = _("interpretazioni dell’esercente")
        verbose_name_plural = _("interpretazioni dell’esercente")

    def reach(self) -> Reach:
        return Reach(date(self.from_year, 1, 1))


class DeclaredGamma(NetworkFact):
    """For a network with no production in the year before."""

    KEY = ("network", "year")

    year = models.PositiveSmallIntegerField(_("anno del vincolo"), validators=YEAR_LIMITS)
    gamma = ExactField(_("fattore γ, tra 0 e 1"), validators=[*NOT_NEGATIVE, MaxValueValidator(Decimal(1))])
    emissions_kg_mwh = ExactField(_("emissioni certificate (kg/MWh)"), null=True, blank=True, validators=NOT_NEGATIVE)
    justification = models.CharField(_("come è stato determinato"), max_length=300)

    class Meta(Fact.Meta):
        verbose_name = _("γ dichiarato")
        verbose_name_plural = _("γ dichiarati")

    def reach(self) -> Reach:
        return Reach.of_year(self.year, self.network)


class DeclaredPrice(NetworkFact):
    """A network's price for a month, in place of the published values. The register shows it as declared."""

    class Kind(models.TextChoices):
        OTHER_COMPONENTS = "other_components", _("componenti del gas diverse da CMEM, imposte comprese (€/GJ)")
        GAS = "gas", _("prezzo del gas Pg finito (€/GJ)")
        PELLET = "pellet", _("pellet della Camera di Commercio (€/t)")
        OIL = "oil", _("gasolio (€/1000 l)")

    KEY = ("network", "month", "kind", "excise_class")

    month = MonthField(_("mese"))
    kind = models.CharField(_("che cosa dichiari"), max_length=20, choices=Kind)
    excise_class = models.CharField(
        _("classe di accisa"),
        max_length=20,
        choices=Category.Excise,
        blank=True,
        help_text=_("Solo per il gas. Lascia vuoto se il prezzo vale per tutte le categorie."),
    )
    value = ExactField(_("valore, IVA esclusa"), validators=NOT_NEGATIVE)
    source = models.CharField(_("fonte"), max_length=300)

    class Meta(Fact.Meta):
        verbose_name = _("prezzo dichiarato")
        verbose_name_plural = _("prezzi dichiarati")

    def clean(self) -> None:
        if self.excise_class and self.kind in (self.Kind.PELLET, self.Kind.OIL):
            raise ValidationError({"excise_class": gettext("La classe di accisa riguarda solo il gas.")})

    def reach(self) -> Reach:
        return Reach(self.month, self.month, self.network)
