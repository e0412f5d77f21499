"""A draft formula tried on an example network, month by month, at the real market values."""

from dataclasses import replace
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from registers.doubts.doubt import Doubt
from registers.doubts.ranges import AVOIDED_COST
from registers.masterdata.models import Category, Territory
from registers.months import months_of
from registers.pages.fields import NumberField
from reporting.safeguard.rows import ShownRow, texts
from tariffs.market.loading import load_market
from tariffs.method import inputs
from tariffs.method.arithmetic import CENT_PLACES, round_half_up
from tariffs.method.avoided_cost import MonthCosts
from tariffs.method.costs import Cost
from tariffs.method.own_formula import CELL_NAMES, RESULT, RESULT_UNIT, plan_of
from tariffs.method.rules import DEFINITIONS, FormulaRow, OwnFormula, Rules
from tariffs.method.series import SERIES
from tariffs.results.wording import describe_gaps
from tariffs.rules.models import RuleFormula

_CODE = "esempio"
_USUAL = {"territory": "Lombardia", "gamma": "0,5", "emissions": "150", "heat_vat": "agevolata"}


class ExampleForm(forms.Form):
    territory = forms.ChoiceField(label=gettext_lazy("Territorio"))
    gamma = NumberField(label="gamma")
    emissions = NumberField(label="e_TLR")
    heat_vat = forms.ChoiceField(label=gettext_lazy("IVA sul calore"), choices=Category.HeatVat.choices)

    def __init__(self, data: QueryDict) -> None:
        rows = Territory.objects.current(None).order_by("name").values_list(*inputs.Territory._fields)
        self.territories = {row[0]: inputs.Territory(*row) for row in rows}
        super().__init__({name: data.get(name, usual) for name, usual in _USUAL.items()})
        self.fields["territory"].choices = [(name, name) for name in self.territories]  # type: ignore[attr-defined]

    def costs(self, rules: Rules, area: str) -> list[Cost]:
        given, year = self.cleaned_data, rules.year
        known = inputs.Inputs({year: rules}, load_market(date(year, 1, 1), date(year, 12, 1)), self.territories)
        known.categories[_CODE] = [inputs.Category(_CODE, "", given["heat_vat"], "civile", "a monte")]
        known.declared_gammas[_CODE, year] = inputs.DeclaredGamma(_CODE, year, given["gamma"], "", given["emissions"])
        network = inputs.Network(_CODE, "", given["territory"], area, date(year, 1, 1))
        return [MonthCosts(known, month).cost(network, _CODE) for month in months_of(year)]


def trial(rules: Rules, area: str, rows: tuple[FormulaRow, ...], example: ExampleForm) -> dict[str, Any]:
    rules = replace(rules, formulas={area: OwnFormula(area, rows)})
    costs = example.costs(rules, area)
    values = [cost.eur_mwh for cost in costs]
    built_in = [cost.eur_mwh for cost in example.costs(replace(rules, formulas={}), area)]
    results = [ShownRow(RESULT, "", RESULT_UNIT, texts(values, CENT_PLACES), is_charge=True)]
    if any(built_in):
        results.append(ShownRow(RESULT, _("con la formula del programma"), RESULT_UNIT, texts(built_in, CENT_PLACES)))
    plan = plan_of(rows)
    units = {name: unit_of(name) for name in plan.outside} | {row.name: row.unit for row, _compiled in plan.rows[:-1]}
    return {
        "results": results,
        "others": [_shown(name, unit, costs) for name, unit in units.items() if any(values)],
        "lacking": [missing.text for missing in describe_gaps(gap for cost in costs for gap in cost.gaps)],
        "doubt": doubt_about(rules, area, costs),
    }


def unit_of(name: str) -> str:
    if name in CELL_NAMES:
        return CELL_NAMES[name][1]
    return DEFINITIONS[name].unit if name in DEFINITIONS else SERIES[name].units[0]


def _shown(name: str, unit: str, costs: list[Cost]) -> ShownRow:
    shown = texts([cost.own.values.get(name) if cost.own else None for cost in costs])
    return ShownRow(name, "", unit, shown[:1] if len(set(shown)) == 1 else shown)


def doubt_about(rules: Rules, area: str, costs: list[Cost]) -> Doubt | None:
    prices = (cost.eur_mwh for cost in costs if cost.eur_mwh is not None)
    odd = next((price for price in prices if price < 0 or price not in AVOIDED_COST), None)
    if odd is None:
        return None
    sentences = (
        gettext_noop(
            "Su una rete d’esempio CE risulta %(value)s €/MWh, fuori dall’intervallo abituale di %(least)s–%(most)s."
        ),
        gettext_noop("Controlla le unità: le aliquote IVA sono in percento (22, non 0,22) e il gasolio è in €/1000 l."),
    )
    written = tuple(f"{row.name}={row.formula}" for row in rules.formulas[area].rows)
    values = {"value": round_half_up(odd, CENT_PLACES), "least": AVOIDED_COST.least, "most": AVOIDED_COST.most}
    return Doubt("rows", RuleFormula, (rules.year, area), written, sentences, values)
