"""A rule set's own formulas: their definition, and their rows in each cell."""

from decimal import Decimal

from django.utils.translation import gettext as _

from registers.months import iso_month
from reporting.exports.register.live import NO_VALUE, TermSheet, translated
from reporting.exports.register.prices import Prices, Sources
from reporting.exports.register.sheets import Sheet
from reporting.exports.tables import Column, Formula
from tariffs.method.formula import RULES, parse
from tariffs.method.inputs import Category, DeclaredPrice, Volume
from tariffs.method.market import Schedule
from tariffs.method.own_formula import RESULT, Read, Worked
from tariffs.method.production_mix import Mix
from tariffs.method.rules import Rules
from tariffs.method.series import SERIES


class DefinitionSheet(Sheet):
    def __init__(self, rules: Rules) -> None:
        columns = [
            Column("area", _("Area")),
            Column("name", _("Voce")),
            Column("formula", _("Formula"), wide=True),
            Column("unit", _("Unità")),
            Column("article", _("Art.")),
            Column("source", _("Fonte"), wide=True),
        ]
        caption = _("In queste aree le regole dell’anno hanno una formula propria, al posto di quella del programma.")
        super().__init__(_("Formule delle regole"), caption, columns)
        for area, formula in sorted(rules.formulas.items()):
            for row in formula.rows:
                self.add(area=area, **{**row._asdict(), "source": row.source or rules.basis})


class OwnFormulaSheet(TermSheet):
    def __init__(self, sources: Sources, prices: Prices) -> None:
        caption = _(
            "Le voci della formula delle regole, fino a CE non ancora arrotondato. Dove rete, categoria o mese sono "
            "vuoti, la riga vale per più d’uno."
        )
        places = [Column("network", _("Rete")), Column("category", _("Categoria")), Column("month", _("Mese"))]
        super().__init__(_("Voci delle regole"), caption, places)
        self.sources, self.prices = sources, prices

    def result(self, volume: Volume, worked: Worked) -> str:
        links = {name: self._read(volume, worked, name, read).text for name, read in worked.reads.items()}
        place = {"network": volume.network, "category": volume.category, "month": iso_month(volume.month)}
        for row, _compiled in worked.plan.rows:
            if row.name in worked.values:
                node = parse(row.formula, RULES)
                live = translated(node, lambda name, _now: links.get(name, NO_VALUE), None)
                links[row.name] = self.term(
                    worked.formula.area,
                    row.name,
                    None if isinstance(node, Decimal) else live,
                    worked.values[row.name],
                    unit=row.unit,
                    formula=row.formula,
                    **place,
                )
        return links[RESULT]

    def _read(self, volume: Volume, worked: Worked, name: str, read: Read) -> Formula:
        value, origin = read
        if isinstance(origin, str):
            return Formula(origin, value)
        if isinstance(origin, Schedule):
            return self.sources.market.rate(origin)
        if isinstance(origin, Mix):
            return self.sources.mixes.of[volume.network].link("gamma" if name == "gamma" else "emissions")
        if isinstance(origin, Category):
            return self.sources.gas_vat(origin, value)
        if isinstance(origin, DeclaredPrice):
            return self.sources.declared(origin, name, SERIES[name].units[0])
        return self.prices.of(volume, worked.user.excise_class, origin)
