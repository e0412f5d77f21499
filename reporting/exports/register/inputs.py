"""The sheets that every formula starts from: rules, published values and the operator's own data."""

from collections.abc import Hashable
from decimal import Decimal

from django.utils.translation import gettext as _

from registers.months import iso_month
from reporting.exports.register.sheets import Row, Sheet
from reporting.exports.tables import Column, Formula, Given, Value
from tariffs.market.names import series_name
from tariffs.method.arithmetic import GAMMA_PLACES, ONE
from tariffs.method.inputs import DeclaredGamma
from tariffs.method.market import Bracket, Schedule
from tariffs.method.rules import DEFINITIONS, STATUSES, Rules
from tariffs.method.series import SERIES, in_base_unit, in_working_unit
from tariffs.method.year import YearSummary


class RuleSheet(Sheet):
    """Formulas call a constant by its symbol, which is a defined name."""

    def __init__(self, rules: Rules) -> None:
        columns = [
            Column("symbol", _("Simbolo")),
            Column("label", _("Costante"), wide=True),
            Column.number("value", _("Valore")),
            Column("unit", _("Unità")),
            Column("article", _("Art.")),
            Column("source", _("Fonte e stato"), wide=True),
        ]
        super().__init__(_("Regole"), rules.basis, columns)
        self.names: dict[str, str] = {}
        for symbol, known in DEFINITIONS.items():
            if constant := rules.constants.get(symbol):
                row = self.add(
                    symbol=symbol,
                    label=_(known.label),
                    value=Given(constant.value),
                    unit=known.unit,
                    article=constant.article,
                    source=f"{constant.source} ({_(STATUSES[constant.status])})",
                )
                self.names[symbol] = row.link("value").text


class MarketSheet(Sheet):
    def __init__(self, schedules: list[Schedule], rules: Rules) -> None:
        columns = [
            Column("series", _("Serie")),
            Column("zone", _("Zona e classe")),
            Column("first", _("Dal")),
            Column("last", _("Al")),
            Column.number("above", _("Oltre (Smc)"), 0),
            Column.number("up_to", _("Fino a (Smc)"), 0),
            Column.number("value", _("Valore pubblicato")),
            Column("unit", _("Unità")),
            Column.number("working", _("Valore nel calcolo"), 6),
            Column("working_unit", _("Unità nel calcolo")),
            Column.number("share", _("Smc dell’utente tipo"), 0),
            Column.number("amount", _("Importo (€/anno)"), 2),
            Column("source", _("Fonte"), wide=True),
            Column("to_verify", _("Da verificare")),
        ]
        caption = _("I valori pubblicati usati nel calcolo, una riga per scaglione. Gli scaglioni sono progressivi.")
        super().__init__(_("Valori di mercato"), caption, columns)
        self.rules = rules
        self._figures: dict[int, Formula] = {}
        for schedule in schedules:
            self.figure(schedule)

    def figure(self, schedule: Schedule) -> Formula:
        """A flat value in its working unit, or the typical user's yearly charge over the brackets."""
        if schedule.id not in self._figures:
            rows = [self._bracket(schedule, bracket) for bracket in schedule.brackets]
            if SERIES[schedule.series].by_bracket:
                yearly = schedule.charge_eur(self.rules["consumo"], self.rules)
                self._figures[schedule.id] = self.sum("amount", yearly, range(rows[0].place, len(self.rows)))
            else:
                self._figures[schedule.id] = rows[0].link("working")
        return self._figures[schedule.id]

    def rate(self, schedule: Schedule) -> Formula:
        """As a formula reads it: over brackets, the typical user's average."""
        figure = self.figure(schedule)
        by_bracket = SERIES[schedule.series].by_bracket
        return Formula(f"({figure.text}/consumo)", schedule.rate(self.rules)) if by_bracket else figure

    def _bracket(self, schedule: Schedule, bracket: Bracket) -> Row:
        series = SERIES[schedule.series]
        working = in_working_unit(schedule.series, bracket.value, schedule.unit, self.rules)
        charged = {}
        if series.by_bracket:
            share = bracket.share_of(self.rules["consumo"])
            top = "consumo" if bracket.up_to_smc is None else "MIN(consumo,{up_to})"
            charged = {
                "above": bracket.above_smc,
                "up_to": bracket.up_to_smc,
                "share": Formula(f"MAX({top}-{{above}},0)", share),
                "amount": Formula("{working}*{share}", working * share),
            }
        return self.add(
            series=series_name(schedule.series),
            zone=", ".join(filter(None, (schedule.zone, schedule.user_class))) or _("Italia"),
            first=iso_month(schedule.first_month),
            last=iso_month(schedule.last_month),
            value=Given(bracket.value),
            unit=schedule.unit,
            # A value that the reader deletes must not count as zero.
            working=Formula(f"IF(ISNUMBER({{value}}),{{value}}{_conversion(schedule)},NA())", working),
            working_unit=series.units[0],
            source=schedule.source,
            to_verify=schedule.to_verify,
            **charged,
        )


def _conversion(schedule: Schedule) -> str:
    factor, unit = in_base_unit(ONE, schedule.unit)
    divisor = "" if unit == SERIES[schedule.series].units[0] else "/PCS_rif" if unit == "€/Smc" else "/GJ_MWh"
    return ("" if factor == ONE else f"*{factor:f}") + divisor


class MixSheet(Sheet):
    def __init__(self, summary: YearSummary) -> None:
        columns = [
            Column("network", _("Rete")),
            Column.number("gas", _("ET gas (MWh)"), 3),
            Column.number("total", _("ET totale (MWh)"), 3),
            Column.number("gamma", "γ", GAMMA_PLACES),
            Column.number("emissions", _("Emissioni (kg/MWh)")),
            Column("source", _("Origine"), wide=True),
        ]
        super().__init__(_("Mix produttivo"), _("Art. 5.4: γ = ET gas / ET totale, senza arrotondamento."), columns)
        self.of: dict[str, Row] = {}
        for network in summary.networks:
            code, mix = network.network.code, network.mix
            if mix is None:
                continue
            origin = mix.origin
            known: dict[str, Value] = {"network": code, "emissions": Given(origin.emissions_kg_mwh)}
            if isinstance(origin, DeclaredGamma):
                self.of[code] = self.add(**known, gamma=Given(mix.gamma), source=declared(origin.justification))
            else:
                self.of[code] = self.add(
                    **known,
                    gas=Given(origin.gas_mwh),
                    total=Given(origin.total_mwh),
                    gamma=Formula("{gas}/{total}", mix.gamma),
                    source=_("Produzione %(year)s") % {"year": origin.year},
                )


class OwnDataSheet(Sheet):
    """Filled as the other sheets come upon each value."""

    def __init__(self) -> None:
        columns = [
            Column("subject", _("Rete o categoria")),
            Column("label", _("Dato"), wide=True),
            Column.number("value", _("Valore")),
            Column("unit", _("Unità")),
            Column("source", _("Fonte"), wide=True),
        ]
        caption = _("Valori propri dell’esercente, usati al posto di quelli pubblicati o di riferimento.")
        super().__init__(_("Dati dell’esercente"), caption, columns)
        self._links: dict[Hashable, Formula] = {}

    def given(self, subject: str, label: str, value: Decimal, unit: str, source: str = "") -> Formula:
        key = (subject, label, value)
        if key not in self._links:
            row = self.add(subject=subject, label=label, value=Given(value), unit=unit, source=source)
            self._links[key] = row.link("value")
        return self._links[key]


def declared(source: str) -> str:
    return _("Dichiarato: %(source)s") % {"source": source}
