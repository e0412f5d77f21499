"""From the published values to the price of gas, pellet or heating oil (Art. 5.2, 5.3 and 6.2)."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.months import iso_month
from reporting.exports.register.inputs import MarketSheet, MixSheet, OwnDataSheet, declared
from reporting.exports.register.sheets import Row, Sheet
from reporting.exports.tables import Column, Formula, Value
from tariffs.market.names import series_name
from tariffs.method.arithmetic import GAMMA_PLACES
from tariffs.method.boilers import Boiler, DeclaredGasPrice, GasPrice, Price, QuotedPrice
from tariffs.method.gas_bill import BILL_SERIES, GasBill
from tariffs.method.inputs import Category, DeclaredPrice, Volume
from tariffs.method.market import Schedule
from tariffs.method.series import SERIES


class Sources(NamedTuple):
    market: MarketSheet
    mixes: MixSheet
    own: OwnDataSheet

    def declared(self, price: DeclaredPrice, symbol: str, unit: str) -> Formula:
        label = ", ".join(filter(None, (symbol, iso_month(price.month), price.excise_class)))
        return self.own.given(price.network, label, price.value, unit, declared(price.source))

    def gas_vat(self, category: Category, percent: Decimal) -> Formula:
        return self.own.given(category.code, _("IVA sul gas"), percent, "%")


class BillSheet(Sheet):
    def __init__(self, market: MarketSheet) -> None:
        parts = [(code, SERIES[code].part == "energy") for code in BILL_SERIES if code != "CMEM"]
        columns = [
            Column("territory", _("Territorio")),
            Column("excise", _("Accisa")),
            Column("month", _("Mese")),
            *(Column.number(code, f"{code} (€/GJ)", 6) for code, per_gj in parts if per_gj),
            Column.number("energy", _("Totale per GJ (€/GJ)"), 6),
            *(Column.number(code, f"{series_name(code)} (€)", 2) for code, per_gj in parts if not per_gj),
            Column.number("yearly", _("Quote e imposte (€/anno)"), 2),
        ]
        caption = _(
            "Art. 5.2: la spesa annua dell’utente tipo alle tariffe di ogni mese, senza CMEM e senza IVA. "
            "Una cella vuota è una componente non dovuta."
        )
        super().__init__(_("Utente tipo"), caption, columns)
        self.market = market
        self._rows: dict[GasBill, Row] = {}

    def row_of(self, bill: GasBill) -> Row:
        if bill not in self._rows:

            def added(per_gj: bool) -> str:
                return "+".join(f"{{{line.schedule.series}}}" for line in bill.lines if line.per_gj == per_gj)

            self._rows[bill] = self.add(
                territory=bill.user.territory.name,
                excise=bill.user.excise_class,
                month=iso_month(bill.month),
                energy=Formula(added(True), bill.energy_eur_gj),
                yearly=Formula(added(False), bill.yearly_eur),
                **{line.schedule.series: self.market.figure(line.schedule) for line in bill.lines},
            )
        return self._rows[bill]


class GasSheet(Sheet):
    def __init__(self, sources: Sources, bills: BillSheet) -> None:
        columns = [
            Column("network", _("Rete")),
            Column("month", _("Mese")),
            Column("excise", _("Accisa")),
            Column.number("cmem", "CMEM (€/GJ)", 6),
            Column.number("gamma", "γ", GAMMA_PLACES),
            Column.number("capped", "C'MEM (€/GJ)", 6),
            Column.number("energy", _("Altre per GJ (€/GJ)"), 6),
            Column.number("yearly", _("Quote e imposte (€/anno)"), 2),
            Column.number("pcs", "PCS (GJ/Smc)"),
            Column.number("others", _("Altre componenti (€/GJ)"), 6),
            Column.number("price", "Pg (€/GJ)", 6),
            Column("declared", _("Dichiarato")),
        ]
        caption = _(
            "Art. 5.2 e 5.3: C'MEM = γ × CMEM + (1 − γ) × min(CMEM; CMEM_max). "
            "Altre componenti = altre per GJ + quote e imposte / (consumo × PCS). Pg = C'MEM + altre componenti."
        )
        super().__init__(_("Prezzo del gas"), caption, columns)
        self.sources, self.bills = sources, bills

    def price(self, volume: Volume, excise_class: str, price: GasPrice | DeclaredGasPrice) -> Formula:
        cells: dict[str, Value]
        if isinstance(price, DeclaredGasPrice):
            cells = {"price": self.sources.declared(price.declared, "Pg", "€/GJ"), "declared": "Pg"}
        else:
            cells = {
                "cmem": self.sources.market.figure(price.cmem),
                "gamma": self.sources.mixes.of[volume.network].link("gamma"),
                "capped": Formula("{gamma}*{cmem}+(1-{gamma})*MIN({cmem},CMEM_max)", price.capped_cmem_eur_gj),
                "price": Formula("{capped}+{others}", price.value),
                **self._others(price),
            }
            if isinstance(price.others, GasBill) and price.others.user.pays_gs:
                excise_class += " + GS"
        return self.add(network=volume.network, month=iso_month(volume.month), excise=excise_class, **cells).link(
            "price"
        )

    def _others(self, price: GasPrice) -> dict[str, Value]:
        if isinstance(price.others, DeclaredPrice):
            return {"others": self.sources.declared(price.others, _("altre"), "€/GJ"), "declared": _("altre")}
        bill, network, pcs = self.bills.row_of(price.others), price.network, Formula("PCS_rif", price.pcs_gj_smc)
        if price.pcs_gj_smc == network.pcs_gj_smc:
            pcs = self.sources.own.given(network.code, _("PCS locale"), price.pcs_gj_smc, "GJ/Smc")
        return {
            "energy": bill.link("energy"),
            "yearly": bill.link("yearly"),
            "pcs": pcs,
            "others": Formula("{energy}+{yearly}/(consumo*{pcs})", price.others_eur_gj),
        }


class FuelSheet(Sheet):
    def __init__(self, sources: Sources) -> None:
        columns = [
            Column("network", _("Rete")),
            Column("month", _("Mese")),
            Column("series", _("Serie")),
            Column.number("quoted", _("Quotazione"), 2),
            Column.number("weight", _("Peso senza tetto"), GAMMA_PLACES),
            Column.number("price", _("Prezzo nel calcolo"), 6),
            Column("unit", _("Unità")),
            Column("declared", _("Dichiarato")),
        ]
        caption = _("Art. 6.2: il prezzo del combustibile nelle aree non metanizzate, IVA esclusa.")
        super().__init__(_("Pellet e gasolio"), caption, columns)
        self.sources = sources

    def price(self, volume: Volume, price: QuotedPrice) -> Formula:
        fuel, quotation, sources = price.fuel, price.quotation, self.sources
        formula, weight = "{quoted}", None
        if price.weight is not None:
            formula = "{weight}*{quoted}+(1-{weight})*MIN({quoted},Po_max)"
            weight = sources.mixes.of[volume.network].link("gamma") if price.mix else Formula("peso_o", price.weight)
        return self.add(
            network=volume.network,
            month=iso_month(volume.month),
            series=fuel.series,
            quoted=sources.market.figure(quotation)
            if isinstance(quotation, Schedule)
            else sources.declared(quotation, fuel.series, fuel.price_unit),
            weight=weight,
            price=Formula(formula, price.value),
            unit=fuel.price_unit,
            declared=isinstance(quotation, DeclaredPrice),
        ).link("price")


class Prices:
    """Each boiler's price stands once, however many categories share it."""

    def __init__(self, sources: Sources) -> None:
        self.bills = BillSheet(sources.market)
        self.gas, self.fuels = GasSheet(sources, self.bills), FuelSheet(sources)
        self._links: dict[Price, Formula] = {}

    def link(self, volume: Volume, excise_class: str, boiler: Boiler) -> Formula:
        return self.of(volume, excise_class, boiler.price)

    def of(self, volume: Volume, excise_class: str, price: Price) -> Formula:
        if price not in self._links:
            self._links[price] = (
                self.fuels.price(volume, price)
                if isinstance(price, QuotedPrice)
                else self.gas.price(volume, excise_class, price)
            )
        return self._links[price]
