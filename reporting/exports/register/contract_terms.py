"""Contract prices as live formulas: from the indices and the market values to each charge (Art. 7.1 to 7.3)."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.dated import start_of
from registers.months import add_months, iso_month
from reporting.exports.register.live import NO_VALUE, TermSheet, translated
from reporting.exports.register.prices import Sources
from reporting.exports.register.sheets import Row, Sheet
from reporting.exports.tables import Column, Formula
from tariffs.method.contracts import PERIOD_MONTHS, Key, Pricing, TooEarly, period_start
from tariffs.method.formula import parse
from tariffs.method.inputs import Driver
from tariffs.method.safeguard import ContractPrices
from tariffs.method.series import in_base_unit
from tariffs.method.trace import Incomplete


class _Place(NamedTuple):
    contract_type: str
    network: str
    category: str
    capped: bool


class ContractTermSheet(TermSheet):
    def __init__(self, prices: ContractPrices, sources: Sources, cells: Sheet) -> None:
        caption = _(
            "Art. 7.1 e 7.2: indici e voci dei contratti, dal primo mese del loro periodo. Un nome con l’apice è la "
            "quotazione del gas dopo il tetto. Dove rete, categoria o mese sono vuoti, la riga vale per più d’uno."
        )
        places = [
            Column("contract", _("Tipologia")),
            Column("network", _("Rete")),
            Column("category", _("Categoria")),
            Column("month", _("Mese")),
            Column("cap", _("Tetto al gas")),
        ]
        super().__init__(_("Voci dei contratti"), caption, places)
        self.prices, self.sources = prices, sources
        self._cells = {tuple(row[:3]): Row(cells, place) for place, row in enumerate(cells.rows)}
        self._addresses: dict[tuple[_Place, Key], str] = {}

    def price(self, driver: Driver, *, capped: bool) -> str:
        """With a stack of its own, since a chained price reaches back further than Python's would."""
        place = _Place(driver.contract_type, driver.network, driver.category, capped)
        pricing = self.prices.pricing(*place[:3], capped=capped)
        wanted = pricing.key(driver.charge, driver.month)
        stack = [wanted]
        while stack:
            key, lacking = stack[-1], list[Key]()
            if (place, key) not in self._addresses:
                address = self._term(place, pricing, key, lacking)
                if lacking:
                    stack += lacking
                    continue
                self._addresses[place, key] = address
            stack.pop()
        return self._addresses[place, wanted]

    def _term(self, place: _Place, pricing: Pricing, key: Key, lacking: list[Key]) -> str:
        """Writes nothing until the terms that it reads have their rows: it lists those in `lacking`."""
        name, month = key
        term, value = pricing.contract.term(name, month), pricing.evaluate(name, month).value
        if value is None:
            return NO_VALUE
        labels = {"contract": place.contract_type, **_labels(place, month), "unit": term.unit}
        if month < start_of(term):
            return self.term((term.id, "initial"), name, None, value, **labels, formula=_("valore iniziale"))

        def address(read: str, when: date) -> str:
            if read not in pricing.contract.versions:
                return self._outside(place, read, when)
            needed = pricing.key(read, when)
            if (place, needed) not in self._addresses:
                lacking.append(needed)
            return self._addresses.get((place, needed), "")

        node, back = parse(term.formula), -PERIOD_MONTHS[term.frequency]
        live = translated(node, address, month, lambda when: add_months(period_start(term, when), back))
        if lacking:
            return ""
        return self.term(
            term.id, name, None if isinstance(node, Decimal) else live, value, **labels, formula=term.formula
        )

    def _outside(self, place: _Place, name: str, month: date) -> str:
        try:
            steps = self.prices.outside_steps(name, month, place.network, place.category, place.capped)
        except (Incomplete, TooEarly):
            steps = []
        if not steps:
            return NO_VALUE
        read, labels = steps[0], {**_labels(place, month), "unit": steps[0].unit}
        found = None if name in self.prices.indices else self._of_register(place, name, month)
        # A value of an earlier year has no row to point to, or was converted by that year's constants.
        if found and found.value == read.value:
            address = found.text
        else:
            address = self.term(month, name, None, read.value, **labels, formula=_(read.label))
        if len(steps) == 1:
            return address
        gamma = self.sources.mixes.of[place.network].link("gamma").text
        live = f"{gamma}*{address}+(1-{gamma})*MIN({address},{_ceiling(read.unit)})"
        return self.term(month, f"{name}'", live, steps[-1].value, **labels, formula=steps[-1].formula)

    def _of_register(self, place: _Place, name: str, month: date) -> Formula | None:
        if name != "CE":
            return self.sources.market.rate(self.prices.schedule(name, month, place.network, place.category))
        cell = self._cells.get((place.network, place.category, iso_month(month)))
        return cell.link("costo_evitato_eur_mwh") if cell else None


def _labels(place: _Place, month: date) -> dict[str, str]:
    cap = _("con") if place.capped else _("senza")
    return {"network": place.network, "category": place.category, "month": iso_month(month), "cap": cap}


def _ceiling(unit: str) -> str:
    """Art. 7.2 and 7.3, in the quotation's own unit."""
    factor, base = in_base_unit(Decimal(1), unit)
    per_gj = "pmpg_max/GJ_MWh"
    return {"€/MWh": "pmpg_max", "€/GJ": per_gj}.get(base, f"{per_gj}*PCS_salvaguardia/{factor:f}")
