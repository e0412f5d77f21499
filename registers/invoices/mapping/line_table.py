"""The rules of invoice lines as a table, so that they can be written in a spreadsheet and reused."""

from collections.abc import Iterable

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.imports.batch import Batch
from registers.imports.tables import OPERATOR, Column, Row, Table, choices_of
from registers.invoices.mapping.models import Kind, LineRule
from registers.refusals import Problem

_KINDS = {
    "energia": Kind.ENERGY.value,
    "componente": Kind.COMPONENT.value,
    "quota fissa": Kind.FIXED.value,
    "credito d’imposta": Kind.TAX_CREDIT.value,
    "bollo": Kind.STAMP_DUTY.value,
    "interessi": Kind.INTEREST.value,
    "allacciamento": Kind.CONNECTION.value,
    "altro": Kind.OTHER.value,
    "fisso": Kind.FIXED.value,
    "credito imposta": Kind.TAX_CREDIT.value,
    **choices_of(Kind.values),
}
_UNDATED = {
    "attesa": LineRule.Undated.WAIT.value,
    "altrove": LineRule.Undated.ELSEWHERE.value,
    "mese della fattura": LineRule.Undated.ISSUE_MONTH.value,
    "mese prima": LineRule.Undated.PREVIOUS_MONTH.value,
    **choices_of(LineRule.Undated.values),
}
_SPREADS = {
    "giorni": LineRule.Spread.DAYS.value,
    "profilo": LineRule.Spread.PROFILE.value,
    **choices_of(LineRule.Spread.values),
}


def _rules(rows: Iterable[Row], batch: Batch) -> None:
    for row in rows:
        values = {**row.values, "charges": _charges(row.values["charges"])}
        values["undated"] = values["undated"] or LineRule.Undated.ELSEWHERE.value
        values["spread"] = values["spread"] or LineRule.Spread.DAYS.value
        if all(values["charges"]) and all(values["charges"].values()):
            batch.add(LineRule(operator_id=row.operator, **values), row.place, row.sheet)
        else:
            message = gettext("Scrivi i corrispettivi come tipologia=voce, separati da una virgola.")
            batch.problems.append(Problem(message, row.place, "charges"))


def _charges(text: str) -> dict[str, str]:
    pairs = (part.partition("=") for part in text.replace(";", ",").split(",") if part.strip())
    return {contract_type.strip(): charge.strip() for contract_type, _sign, charge in pairs}


LINE_RULES = Table(
    "regole_righe",
    _("Regole delle righe di fattura"),
    [
        Column("testo", "text", "text", ("parole",), blank=True, about=_("Le parole che la descrizione contiene.")),
        Column("tipo", "choice", "kind", ("natura",), choices=_KINDS),
        Column("unita", "text", "unit", ("unita di misura", "um"), False, about=_("Solo con questa unità di misura.")),
        Column("codice_articolo", "code", "article", ("articolo",), False, about=_("Solo con questo codice.")),
        Column("solo_testo", "flag", "nothing_else", (), False, about=_("Sì se la descrizione non deve dire altro.")),
        Column(
            "senza_periodo",
            "choice",
            "undated",
            required=False,
            choices=_UNDATED,
            about=_("Vuoto: il periodo della descrizione, delle altre righe o della fattura rettificata."),
        ),
        Column("ripartizione", "choice", "spread", (), False, choices=_SPREADS, about=_("Vuoto: secondo i giorni.")),
        Column("corrispettivi", "text", "charges", (), False, about=_("Per esempio MONOMIA=energia, BINOMIA=calore.")),
        Column(
            "quantita_mensile",
            "flag",
            "standing_quantity",
            required=False,
            about=_("Sì se la quantità (kW, utenze) vale per ogni mese del periodo."),
        ),
        Column(
            "differenza_riepilogo",
            "flag",
            "summary_gap",
            required=False,
            about=_("Sì se la regola vale per la differenza tra le righe e il riepilogo IVA."),
        ),
    ],
    _rules,
    implied=[OPERATOR],
)
