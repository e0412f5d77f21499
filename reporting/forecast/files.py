"""A forecast, or a plan that stands on one, as a file: tables, with what was assumed beside them."""

from dataclasses import replace
from typing import Any, NamedTuple

from django.http import FileResponse, Http404
from django.utils.translation import gettext as _

from registers.access.downloads import download
from registers.formats import moment
from registers.months import iso_month
from reporting.exports.csv_file import csv_bytes
from reporting.exports.figures import HEAT_PLACES, figure, money
from reporting.exports.provenance import issuer, last_written, operator_name
from reporting.exports.tables import Column, Table, Value
from reporting.exports.verdict_json import verdict_json
from reporting.forecast import wording
from reporting.forecast.progress import progress_of
from reporting.forecast.projection import Forecast
from tariffs.estimate import wording as estimate
from tariffs.method.arithmetic import CENT_PLACES
from tariffs.method.year import YearSummary
from tariffs.results.wording import describe_notices
from tariffs.results.years import Year

FORMATS = ("xlsx", "csv", "pdf")
MOST_LACKING = 6


class Handout(NamedTuple):
    name: str  # of the file
    title: str
    tables: list[Table]  # the last is the CSV file
    cautions: list[str]
    assumptions: list[str]
    data: dict[str, Any]  # attached to the PDF


def cautions(summary: YearSummary) -> list[str]:
    found = [_("È una stima: non entra nel registro né nelle comunicazioni.")]
    if last := summary.rules.provisional_from:
        message = _("Provvisorio: il %(year)s non ha ancora regole sue, e valgono quelle del %(last)s.")
        found.append(message % {"year": summary.year, "last": last})
    return found + [text for kind, text in describe_notices(summary).items() if kind == "out_of_scope"]


def download_handout(request: Any, year: Year, handout: Handout, format: str) -> FileResponse:
    if format not in FORMATS:
        raise Http404
    content = csv_bytes(handout.tables[-1]) if format == "csv" else (_pdf if format == "pdf" else _xlsx)(year, handout)
    return download(request, content, f"{handout.name}-{year.operator}-{year.summary.year}.{format}", year.operator)


def _subtitle(year: Year) -> str:
    return _("Ultima registrazione considerata: %(time)s.") % {"time": moment(last_written(year.position))}


def _xlsx(year: Year, handout: Handout) -> bytes:
    from reporting.exports.xlsx_file import xlsx_bytes  # loads XlsxWriter

    first, *others = handout.tables
    caption = " ".join([f"{issuer(operator_name(year), year.operator)}.", first.caption, *handout.cautions])
    notes = [[text] for text in (*handout.assumptions, _subtitle(year))]
    assumed = Table(_("Ipotesi"), [Column("text", _("Che cosa è stato presunto"), wide=True)], notes)
    titled = replace(first, title=handout.title, caption=caption)
    return xlsx_bytes([titled, *others, assumed], made=last_written(year.position))


def _pdf(year: Year, handout: Handout) -> bytes:
    from reporting.exports import pdf_file as pdf  # loads Typst

    assumed: list[pdf.Block] = [pdf.Heading(_("Che cosa è stato presunto")), pdf.Bullets(handout.assumptions)]
    blocks = [pdf.Note(" ".join(handout.cautions)), *handout.tables, *assumed]
    by, made = issuer(operator_name(year), year.operator), last_written(year.position)
    return pdf.pdf_bytes(pdf.Document(handout.title, by, made, blocks, handout.data, _subtitle(year), landscape=True))


def forecast_json(result: Forecast) -> dict[str, Any]:
    summary = result.summary
    return {
        **verdict_json(result.verdict, result.avoided_cost),
        "in_scope": summary.in_scope,
        "provisional": summary.rules.provisional_from is not None,
        "complete": result.complete,
        "regime": "safeguard" if summary.safeguard_chosen else "avoided_cost",
        "R": money(summary.totals.revenue_eur),
        "VR": money(summary.totals.cap_eur),
        "VS": money(summary.safeguard_cap_eur),
        "VR_complete": not summary.cap_gaps,
        "VS_complete": summary.has_contracts and not summary.safeguard_gaps,
        "deductions": money(result.deductions_eur),
        "headroom": money(result.headroom_eur),
        "excess": money(result.excess_eur),
        "heat_mwh": figure(summary.totals.heat_mwh, HEAT_PLACES),
        "estimated_heat_mwh": figure(result.heat_to_come_mwh, HEAT_PLACES),
        "estimated_months": list(map(iso_month, result.estimates.open_months)),
        "safe_price_eur_mwh": money(result.safe_price_eur_mwh),
        "refund_eur_mwh": money(result.refund_eur_mwh),
        "assumptions": wording.assumptions(result),
        "missing": wording.lacking(result),
    }


def forecast_handout(result: Forecast) -> Handout:
    return Handout(
        "previsione",
        _("Previsione di fine %(year)s") % {"year": result.summary.year},
        [_year_end(result), _months(result)],
        [*cautions(result.summary), *wording.lacking(result)[:MOST_LACKING]],
        [*wording.assumptions(result), *estimate.assumptions(result.verdict.assumed)],
        forecast_json(result),
    )


def _year_end(result: Forecast) -> Table:
    verdict = result.verdict
    cap = verdict.net_cap if not verdict.unpriced else None
    rows: list[list[Value]] = [
        [_("Ricavi R"), verdict.revenue_eur, "€"],
        [
            _("%(cap)s al netto delle detrazioni") % {"cap": "VS" if verdict.safeguard else "VR"},
            cap and cap.middle,
            "€",
        ],
    ]
    if cap and verdict.estimated:
        rows += [[_("Stima bassa"), cap.low, "€"], [_("Stima alta"), cap.high, "€"]]
    if verdict.in_scope:
        rows += [
            [_("Margine previsto"), verdict.headroom_eur, "€"],
            [_("Prezzo medio massimo"), result.safe_price_eur_mwh, "€/MWh"],
            [_("Rimborso necessario"), result.refund_eur_mwh, "€/MWh"],
        ]
    columns = [Column("label", _("Voce"), wide=True), Column.number("value", _("Valore"), CENT_PLACES)]
    caption = f"{estimate.state_of(verdict)[0].capitalize()}."
    return Table(_("Sintesi"), [*columns, Column("unit", _("Unità"))], rows, caption)


def _months(result: Forecast) -> Table:
    amounts = {
        "ricavi_eur": _("Ricavi del mese (€)"),
        "ricavi_cumulati_eur": _("Ricavi da inizio anno (€)"),
        "vincolo_cumulato_eur": _("Vincolo da inizio anno (€)"),
        "vincolo_basso_eur": _("Stima bassa"),
        "vincolo_alto_eur": _("Stima alta"),
        "margine_eur": _("Margine da inizio anno (€)"),
    }
    columns = [
        Column("mese", _("Mese")),
        Column("previsto", _("Previsto")),
        Column.number("calore_mwh", _("Calore (MWh)"), HEAT_PLACES),
        *(Column.number(key, label, CENT_PLACES) for key, label in amounts.items()),
    ]
    totals, rows = result.summary.by_month(), []
    for progress in progress_of(result.verdicts):
        month, revenue, cap, verdict = progress.month, progress.revenue_eur, progress.cap_eur, progress.verdict
        ends = (verdict.net_cap.low, verdict.net_cap.high) if verdict.net_cap and cap is not None else (None, None)
        own: list[Value] = [iso_month(month), month in result.estimates.open_months, totals[month].heat_mwh]
        rows.append([*own, totals[month].revenue_eur, revenue, cap, *ends, verdict.headroom_eur])
    return Table(_("Per mese"), columns, rows)
