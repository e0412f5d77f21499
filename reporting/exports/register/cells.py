"""The rows that the caps add up: a cell's CE × Q (Art. 4.1), and a charge's price × quantity (Art. 7.1)."""

from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext as _

from registers.months import iso_month
from reporting.exports.figures import HEAT_PLACES
from reporting.exports.json_report import sentences
from reporting.exports.register.contract_terms import ContractTermSheet
from reporting.exports.register.own_formulas import OwnFormulaSheet
from reporting.exports.register.prices import Prices, Sources
from reporting.exports.register.sheets import Sheet, only_if
from reporting.exports.tables import Column, Formula, Given, Value
from tariffs.method.arithmetic import CE_PLACES, CENT_PLACES, GAMMA_PLACES
from tariffs.method.boilers import GAS, Boiler
from tariffs.method.costs import Cost, UserTerms
from tariffs.method.inputs import Driver, Volume
from tariffs.method.market import Schedule
from tariffs.method.months import Cell
from tariffs.method.safeguard import Line
from tariffs.method.units import divisor


def _place_columns() -> list[Column]:
    return [Column("rete", _("Rete")), Column("categoria", _("Categoria")), Column("mese", _("Mese"))]


def _place(figures: Volume | Driver) -> dict[str, Value]:
    return {"rete": figures.network, "categoria": figures.category, "mese": iso_month(figures.month)}


class CellSheet(Sheet):
    """Its keys are the columns of the CSV file."""

    def __init__(self, cells: list[Cell], sources: Sources, prices: Prices) -> None:
        columns = [
            *_place_columns(),
            Column.number("calore_mwh", _("Calore Q (MWh)"), HEAT_PLACES),
            Column.number("ricavi_eur", _("Ricavi R (€)"), CENT_PLACES),
            Column.number("costo_evitato_eur_mwh", "CE (€/MWh)", CE_PLACES),
            Column.number("vincolo_eur", _("Vincolo CE × Q (€)"), CENT_PLACES),
            Column.number("gamma", "γ", GAMMA_PLACES),
            Column.number("prezzo_combustibile", _("Prezzo del combustibile"), 6),
            Column("unita_prezzo", _("Unità")),
            Column.number("combustibile_eur_mwh", _("Combustibile (€/MWh)"), 6),
            Column.number("iva_combustibile", _("IVA sul combustibile (%)")),
            Column.number("iva_calore", _("IVA sul calore (%)")),
            Column.number("perequazione_iva", _("Perequazione IVA"), 6),
            Column.number("manutenzione_eur_mwh", _("Manutenzione (€/MWh)")),
            Column.number("ambientale_eur_mwh", _("Ambientale (€/MWh)"), 6),
            Column.number("cpm", "cpm"),
            Column("mancante", _("Che cosa manca"), wide=True),
        ]
        caption = _(
            "Art. 4.1, 5.1 e 6.1: CE = (combustibile × perequazione IVA + manutenzione + ambientale) × cpm, "
            "a 6 decimali. Il vincolo di ogni riga è CE × Q, al centesimo."
        )
        if any(cell.cost.own for cell in cells):
            caption += " " + _("Dove le regole dell’anno hanno una formula propria, CE viene da «Voci delle regole».")
        super().__init__(_("Costo evitato"), caption, columns)
        self.sources, self.prices, self.own = sources, prices, OwnFormulaSheet(sources, prices)
        self.of: dict[str, range] = {}
        cap = only_if(
            "ISNUMBER({costo_evitato_eur_mwh})", f"ROUND({{costo_evitato_eur_mwh}}*{{calore_mwh}},{CENT_PLACES})"
        )
        for network, own in groupby(
            sorted(cells, key=lambda cell: cell.volume.network), lambda cell: cell.volume.network
        ):
            first, mix = len(self.rows), sources.mixes.of.get(network)
            gamma = mix.link("gamma") if mix else None
            costs: dict[Cost, dict[str, Value]] = {}
            for volume, cost, cap_eur in own:
                if cost not in costs:
                    costs[cost] = self._cost(volume, cost)
                self.add(
                    **_place(volume),
                    calore_mwh=Given(volume.heat_mwh),
                    ricavi_eur=Given(volume.revenue_eur),
                    vincolo_eur=Formula(cap, cap_eur),
                    gamma=gamma,
                    **costs[cost],
                )
            self.of[network] = range(first, len(self.rows))

    def _cost(self, volume: Volume, cost: Cost) -> dict[str, Value]:
        if cost.own:
            rounded = f"ROUND({self.own.result(volume, cost.own)},{CE_PLACES})"
            return {"costo_evitato_eur_mwh": Formula(rounded, cost.eur_mwh)}
        boiler, terms = cost.boiler, cost.terms
        if boiler is None or terms is None:
            return {"costo_evitato_eur_mwh": Given(None), "mancante": " ".join(sentences(cost.gaps))}
        fuel = boiler.fuel
        heat = f"{'GJ_MWh*' if fuel is GAS else ''}{{prezzo_combustibile}}/({fuel.calorific_value}*{fuel.efficiency})"
        added = "{manutenzione_eur_mwh}" + ("+{ambientale_eur_mwh}" if boiler.environment else "")
        avoided = f"ROUND(({{combustibile_eur_mwh}}*{{perequazione_iva}}+{added})*{{cpm}},{CE_PLACES})"
        return {
            "costo_evitato_eur_mwh": Formula(avoided, cost.eur_mwh),
            "prezzo_combustibile": self.prices.link(volume, terms.excise_class, boiler),
            "unita_prezzo": fuel.price_unit,
            "combustibile_eur_mwh": Formula(heat, boiler.fuel_eur_mwh),
            "iva_combustibile": self._fuel_vat(terms),
            "iva_calore": self.sources.market.figure(terms.heat_vat),
            "perequazione_iva": Formula("(100+{iva_combustibile})/(100+{iva_calore})", terms.vat_ratio),
            "manutenzione_eur_mwh": Formula(fuel.maintenance, boiler.rules[fuel.maintenance]),
            "ambientale_eur_mwh": self._environment(volume.network, boiler),
            "cpm": Formula(terms.cpm_symbol, terms.cpm),
        }

    def _fuel_vat(self, terms: UserTerms) -> Formula:
        if isinstance(terms.fuel_vat, Schedule):
            return self.sources.market.figure(terms.fuel_vat)
        return self.sources.gas_vat(terms.fuel_vat, terms.fuel_vat_percent)

    def _environment(self, network: str, boiler: Boiler) -> Formula | None:
        if boiler.environment is None:
            return None
        _term, emitted, damage, ceiling, floor = boiler.fuel.environment
        formula = f"MIN(({emitted}-{self.sources.mixes.of[network].link('emissions').text})*{damage},{ceiling})"
        return Formula(
            f"MAX({formula},{floor})" if floor in boiler.rules.constants else formula, boiler.environment.value
        )


class LineSheet(Sheet):
    """Its keys are columns of the CSV file."""

    def __init__(self, lines: list[Line], terms: ContractTermSheet | None = None) -> None:
        """With `terms` the prices are live formulas, and without they are given."""
        self.terms = terms
        columns = [
            *_place_columns(),
            Column("tipologia", _("Tipologia")),
            Column("voce", _("Voce")),
            Column.number("quantita", _("Quantità")),
            Column.number("prezzo", _("Corrispettivo")),
            Column("unita", _("Unità")),
            Column.number("ricavi_convenzionali_eur", _("Ricavi convenzionali R' (€)"), CENT_PLACES),
            Column.number("prezzo_ante", _("Corrispettivo senza tetto")),
            Column.number("ricavi_ante_eur", _("Ricavi senza tetto (€)"), CENT_PLACES),
            Column("mancante", _("Che cosa manca"), wide=True),
            Column.number("utenze", _("Utenze sommate nella quantità"), 0),
        ]
        caption = _(
            "Art. 7.1 e 7.2: R' = corrispettivo × quantità, al centesimo; un corrispettivo annuo conta un dodicesimo "
            "al mese. I corrispettivi vengono dalle formule dei contratti, con il tetto alla quotazione del gas: "
            "li ricostruisce la relazione dell’art. 10.2."
        )
        super().__init__(_("Corrispettivi"), caption, columns)
        self.of: dict[str, range] = {}
        for network, own in groupby(
            sorted(lines, key=lambda line: line.driver.network), lambda line: line.driver.network
        ):
            first = len(self.rows)
            for line in own:
                self._line(line)
            self.of[network] = range(first, len(self.rows))

    def _price(self, driver: Driver, price: Decimal | None, *, capped: bool) -> Value:
        return (
            Formula(self.terms.price(driver, capped=capped), price)
            if self.terms and price is not None
            else Given(price)
        )

    def _line(self, line: Line) -> None:
        scale = (f"*{line.days}" if line.days > 1 else "") + (
            f"/{divisor(line.unit)}" if divisor(line.unit) > 1 else ""
        )

        def amount(price: str) -> str:
            return only_if(
                f"COUNT({{{price}}},{{quantita}})=2", f"ROUND({{{price}}}*{{quantita}}{scale},{CENT_PLACES})"
            )

        self.add(
            **_place(line.driver),
            tipologia=line.driver.contract_type,
            voce=line.driver.charge,
            quantita=Given(line.driver.quantity if line.has_quantity else None),
            utenze=Given(Decimal(line.driver.points)) if line.driver.points else None,
            prezzo=self._price(line.driver, line.price, capped=True),
            unita=line.unit,
            ricavi_convenzionali_eur=Formula(amount("prezzo"), line.amount_eur),
            prezzo_ante=self._price(line.driver, line.ante_price, capped=False),
            ricavi_ante_eur=Formula(amount("prezzo_ante"), line.ante_amount_eur),
            mancante=" ".join(sentences(line.gaps)),
        )
