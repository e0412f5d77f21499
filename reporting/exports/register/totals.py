"""Each network's totals, and the operator's position against its cap (Art. 4.1, 7.1 and 8.2)."""

from decimal import Decimal

from django.utils.translation import gettext as _

from reporting.exports.figures import HEAT_PLACES
from reporting.exports.register.cells import CellSheet, LineSheet
from reporting.exports.register.sheets import Row, Sheet, only_if, quoted
from reporting.exports.tables import Column, Formula, Given, Value, plain
from tariffs.estimate.verdict import Range, Verdict, Verdicts, cap_if_known
from tariffs.estimate.wording import state_of
from tariffs.method.arithmetic import CENT_PLACES, GAMMA_PLACES, ZERO
from tariffs.method.year import NetworkYear, YearSummary
from tariffs.results.years import ComputedYear


class NetworkSheet(Sheet):
    def __init__(self, year: ComputedYear, cells: CellSheet, lines: LineSheet) -> None:
        contract_columns = [
            Column.number("conventional", _("Ricavi convenzionali R' (€)"), CENT_PLACES),
            Column.number("coefficient", _("Coefficiente di salvaguardia")),
            Column.number("weighted", _("Coefficiente × R' (€)"), CENT_PLACES),
            Column.number("ante", _("Ricavi senza tetto (€)"), CENT_PLACES),
        ]
        columns = [
            Column("network", _("Rete")),
            Column("name", _("Nome"), wide=True),
            Column.number("gamma", "γ", GAMMA_PLACES),
            Column.number("heat", _("Calore Q (MWh)"), HEAT_PLACES),
            Column.number("revenue", _("Ricavi R (€)"), CENT_PLACES),
            Column.number("cap", _("Vincolo VR (€)"), CENT_PLACES),
            Column.number("unpriced", _("Righe senza CE"), 0),
            Column.number("priced", _("Ricavi delle righe con CE (€)"), CENT_PLACES),
            *(contract_columns if lines.rows else ()),
        ]
        super().__init__(_("Reti"), _("Il rispetto del vincolo si giudica sul totale dell’esercente."), columns)
        self.year, self.cells, self.lines = year, cells, lines
        for network in year.summary.networks:
            mix = cells.sources.mixes.of.get(network.network.code)
            self.add(
                network=network.network.code,
                name=network.network.name,
                gamma=mix.link("gamma") if mix else None,
                **self._cell_sums(network),
                **self._line_sums(network),
            )
        sums = {key: self.sum(key, self._added(key)) for key in ("heat", "revenue", "cap", "unpriced", "priced")}
        if cells.rows:
            caps = self.span("cap")
            sums["cap"] = Formula(only_if(f"COUNT({caps})>0", f"SUM({caps})"), cap_if_known(year.summary, False))
        if lines.rows:
            everything, totals = range(len(lines.rows)), year.summary.totals
            sums["conventional"] = lines.whole_sum("ricavi_convenzionali_eur", totals.conventional_eur, everything)
            sums["ante"] = lines.whole_sum("ricavi_ante_eur", totals.ante_eur, everything)
            weighted = only_if("ISNUMBER({conventional})", f"ROUND(SUM({self.span('weighted')}),{CENT_PLACES})")
            sums["weighted"] = Formula(weighted, year.summary.safeguard_cap_eur)
        self.close(network=_("Totale"), **sums)

    def _added(self, key: str) -> Decimal:
        figures = (plain(row[self.places[key]]) for row in self.rows)
        return sum((Decimal(figure) for figure in figures if isinstance(figure, Decimal | int)), ZERO)

    def _cell_sums(self, network: NetworkYear) -> dict[str, Value]:
        cells, totals, rows = self.cells, network.totals, self.cells.of.get(network.network.code)
        if rows is None:
            return {}
        caps = cells.span("vincolo_eur", rows)
        unpriced = sum(plain(cells.rows[row][cells.places["vincolo_eur"]]) is None for row in rows)
        return {
            "heat": cells.sum("calore_mwh", totals.heat_mwh, rows),
            "revenue": cells.sum("ricavi_eur", totals.revenue_eur, rows),
            "cap": Formula(
                only_if(f"COUNT({caps})>0", f"SUM({caps})"), totals.cap_eur if unpriced < len(rows) else None
            ),
            "unpriced": Formula(f"ROWS({caps})-COUNT({caps})", unpriced),
            "priced": Formula(
                f"SUMPRODUCT(ISNUMBER({caps})*{cells.span('ricavi_eur', rows)})", totals.priced_revenue_eur
            ),
        }

    def _line_sums(self, network: NetworkYear) -> dict[str, Value]:
        code, totals, coefficient = network.network.code, network.totals, network.coefficient
        if code not in self.lines.of:
            return {}
        granted, rows = self.year.inputs.coefficients.get((code, self.year.summary.year)), self.lines.of[code]
        weighted = None if totals.conventional_eur is None else coefficient * totals.conventional_eur
        return {
            "conventional": self.lines.whole_sum("ricavi_convenzionali_eur", totals.conventional_eur, rows),
            "coefficient": self.cells.sources.own.given(
                code, _("Coefficiente concesso"), coefficient, "", granted.decision
            )
            if granted
            else Formula("k_salvaguardia", coefficient),
            "weighted": Formula(only_if("ISNUMBER({conventional})", "{coefficient}*{conventional}"), weighted),
            "ante": self.lines.whole_sum("ricavi_ante_eur", totals.ante_eur, rows),
        }


class SummarySheet(Sheet):
    def __init__(
        self,
        summary: YearSummary,
        networks: NetworkSheet,
        deductions_eur: Decimal,
        caption: str,
        verdict: Verdict | None = None,
    ) -> None:
        columns = [
            Column("symbol", _("Simbolo")),
            Column("label", _("Voce"), wide=True),
            Column.number("value", _("Valore"), CENT_PLACES),
            Column("unit", _("Unità")),
            Column("note", _("Nota"), wide=True),
        ]
        super().__init__(_("Registro %(year)s") % {"year": summary.year}, caption, columns)
        self.summary, self.networks = summary, networks
        revenue = self._euro("R", _("Ricavi del servizio"), networks.closing("revenue"))
        cap = self._safeguard_cap() if summary.safeguard_chosen else self._revenue_cap()
        verdict = verdict or Verdicts(summary, deductions_eur).whole
        self._margins(cap.link("value").text, revenue.link("value").text, verdict)
        if verdict.estimated and verdict.cap:
            self._estimate(verdict.cap)
        heat = networks.closing("heat")._replace(places=HEAT_PLACES)
        self.add(symbol="Q", label=_("Calore erogato"), value=heat, unit="MWh")
        if summary.safeguard_chosen:
            self._revenue_cap()
        elif networks.lines.rows:
            self._safeguard_cap()

    def _margins(self, cap: str, revenue: str, verdict: Verdict) -> None:
        """A margin stands only where every row has its cap, and the verdict only beside the last one."""
        summary, deductions_eur = self.summary, verdict.deductions_eur
        net = None if verdict.estimated else verdict.headroom_eur
        formula = _difference(cap, revenue)
        if not summary.safeguard_chosen:
            formula = only_if(f"{self.networks.closing('unpriced').text}=0", formula)
        live = summary.in_scope and verdict.revenue_eur is not None and not (summary.safeguard_chosen and net is None)
        margin = Formula(formula, None if net is None else net + deductions_eur) if live else None
        note = self._outcome(verdict, net) if live else f"{state_of(verdict)[0].capitalize()}."
        row = self._euro("", _("Margine: vincolo meno ricavi"), margin, None if deductions_eur else note)
        if deductions_eur:
            taken = self._euro("", _("Detrazioni di eccedenze precedenti (art. 8.2)"), Given(deductions_eur))
            less = taken.link("value").text
            known = cap_if_known(summary)
            net_cap = None if known is None else known - deductions_eur
            self._euro("", _("Vincolo al netto delle detrazioni"), Formula(_difference(cap, less), net_cap))
            left = Formula(_difference(row.link("value").text, less), net) if live else None
            self._euro("", _("Margine al netto delle detrazioni"), left, note)

    def _estimate(self, cap: Range) -> None:
        note = _("Dal valore di mercato noto più vicino: non fa parte del registro e non si ricalcola.")
        self._euro("", _("Stima del vincolo"), cap.middle, note)
        self._euro("", _("Stima bassa"), cap.low)
        self._euro("", _("Stima alta"), cap.high)

    def _euro(self, symbol: str, label: str, value: Value, note: Value = None) -> Row:
        return self.add(symbol=symbol, label=label, value=value, unit="€", note=note)

    def _revenue_cap(self) -> Row:
        summary, unpriced = self.summary, self.networks.closing("unpriced")
        label = (
            _("Vincolo ai ricavi (art. 4.1), per confronto")
            if summary.safeguard_chosen
            else _("Vincolo ai ricavi (art. 4.1)")
        )
        lacking = _("Parziale: le righe senza CE restano fuori dal vincolo, e il margine non si può dare.")
        otherwise = self._state(not any(gap.kind in ("volume", "networks") for gap in summary.cap_gaps))
        note = Formula(
            f"IF({unpriced.text}>0,{quoted(lacking)},{quoted(otherwise)})", lacking if unpriced.value else otherwise
        )
        return self._euro("VR", label, self.networks.closing("cap"), note)

    def _safeguard_cap(self) -> Row:
        summary = self.summary
        label = (
            _("Vincolo di salvaguardia (art. 7.1)")
            if summary.safeguard_chosen
            else _("Vincolo di salvaguardia (art. 7.1), per confronto")
        )
        value = self.networks.closing("weighted") if self.networks.lines.rows else None
        return self._euro("VS", label, value, self._state(not summary.safeguard_gaps))

    @staticmethod
    def _state(complete: bool) -> str:
        return _("Dati completi.") if complete else _("Parziale: mancano dei dati.")

    @staticmethod
    def _outcome(verdict: Verdict, margin: Decimal | None) -> Formula:
        """It follows the margin beside it; where there is none, it is the verdict of when the file was made."""
        within, beyond, made = _("Entro il vincolo."), _("Oltre il vincolo."), f"{state_of(verdict)[0].capitalize()}."
        text = f"IF(ISNUMBER({{value}}),IF({{value}}<0,{quoted(beyond)},{quoted(within)}),{quoted(made)})"
        return Formula(text, made if margin is None else beyond if margin < 0 else within)


def _difference(first: str, second: str) -> str:
    return only_if(f"ISNUMBER({first})", f"ROUND({first}-{second},{CENT_PLACES})")
