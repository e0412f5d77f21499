"""A year's sheets, each built after those that it reads."""

from decimal import localcontext

from django.utils.translation import gettext as _

from registers.formats import moment
from reporting.excess.verdicts import verdict_of
from reporting.exports.json_report import sentences
from reporting.exports.provenance import doubt_warnings, issuer, last_written, operator_name
from reporting.exports.register.cells import CellSheet, LineSheet
from reporting.exports.register.contract_terms import ContractTermSheet
from reporting.exports.register.inputs import MarketSheet, MixSheet, OwnDataSheet, RuleSheet
from reporting.exports.register.own_formulas import DefinitionSheet
from reporting.exports.register.prices import Prices, Sources
from reporting.exports.register.totals import NetworkSheet, SummarySheet
from reporting.exports.sources import schedules_used
from tariffs.estimate import wording
from tariffs.method.arithmetic import EXACT
from tariffs.method.safeguard import ContractPrices
from tariffs.results.wording import describe_notices
from tariffs.results.years import ComputedYear


class Layout:
    def __init__(self, year: ComputedYear, *, estimated: bool = True, live_prices: bool = False) -> None:
        summary, verdict = year.summary, verdict_of(year, estimated=estimated)
        self.issuer = issuer(operator_name(year), year.operator)
        self.made = last_written(year.position)
        self.subtitle = _("Articolo %(article)s del MTL-T. Ultima registrazione considerata: %(time)s.") % {
            "article": "9.2" if summary.safeguard_chosen else "9.1",
            "time": moment(self.made),
        }
        self.missing = sentences(summary.gaps)
        self.warnings = [*describe_notices(summary).values(), *(doubt_warnings(year) if estimated else ())]
        self.warnings += [_("Stima. %(assumed)s") % {"assumed": text} for text in wording.assumptions(verdict.assumed)]
        if summary.excluded:
            codes = ", ".join(network.code for network in summary.excluded)
            self.warnings.append(
                _("Reti escluse, fuori da ogni totale (art. 2.3): %(networks)s.") % {"networks": codes}
            )
        with localcontext(EXACT):
            self.rules, self.formulas = RuleSheet(summary.rules), DefinitionSheet(summary.rules)
            self.sources = Sources(
                MarketSheet(schedules_used(year.cells), summary.rules), MixSheet(summary), OwnDataSheet()
            )
            self.prices = Prices(self.sources)
            self.cells, self.terms = CellSheet(year.cells, self.sources, self.prices), None
            if live_prices and year.lines:
                self.terms = ContractTermSheet(ContractPrices(year.inputs, summary.year), self.sources, self.cells)
            self.lines = LineSheet(year.lines, self.terms)
            self.networks = NetworkSheet(year, self.cells, self.lines)
            caption = f"{self.issuer}. {self.subtitle}"
            self.summary = SummarySheet(summary, self.networks, verdict.deductions_eur, caption, verdict)
