"""The Art. 10.2 reports, and the grid of the prices really charged."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import month_name
from registers.ledger.position import Position
from registers.pages.grid import Grid
from registers.pages.moments import as_of
from registers.pages.parameters import link
from registers.pages.slots import Figure, Row, Shown, Slot
from reporting.safeguard import price_report as reports
from reporting.safeguard.parameters import chosen
from reporting.safeguard.report_wording import report_wording
from reporting.safeguard.rows import texts
from reporting.year.remedies import remedies
from tariffs.contracts.models import ChargedPrice
from tariffs.contracts.monthly import Place, monthly_table
from tariffs.method.formula import names_in, parse
from tariffs.results.years import require_rules

REPORTS_A_PAGE = 30


def _report(request: HttpRequest, position: Position, year: int) -> reports.PriceReport:
    found = reports.price_reports(position, year)
    return found[chosen(request, "contract_type", found)]


@guarded(Right.READ)
def price_reports(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    found = list(reports.price_reports(Position.at(vat, as_of(request)), year).values())
    page = Paginator(found, REPORTS_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "safeguard/reports.html", {"vat": vat, "year": year, "page": page, "moment": as_of(request)})


@guarded(Right.READ)
def price_report(request: HttpRequest, vat: str, year: int) -> HttpResponseBase:
    report = _report(request, Position.at(vat, as_of(request)), year)
    if request.GET.get("format") == "pdf":
        from reporting.safeguard.report_pdf import report_pdf  # loads Typst

        require_rules(report.prices.rules)
        return download(request, report_pdf(report), f"relazione-{year}-{report.contract_type}.pdf", vat)
    context = {
        **report_wording(report),
        "vat": vat,
        "year": year,
        "moment": as_of(request),
        "report": report,
        "months": report.months,
        "missing": remedies(vat, year, report.gaps),
    }
    return render(request, "safeguard/report.html", context)


@guarded(Right.READ, post=Right.ENTER)
def charged_prices(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """A column for each charge and for each term that ends a calculation, such as the price with VAT."""
    report = _report(request, Position.at(vat), year)
    name, places = report.contract_type, [place for place in report.places if place.network]
    place = chosen(request, "place", places, Place())
    stored = list(ChargedPrice.objects.current(vat).filter(contract_type=name, month__year=year))
    read = {used.text for term in report.terms for used, earlier in names_in(parse(term.formula)) if not earlier}
    hidden = read - {row.name for row in stored}
    table = monthly_table(report.prices, name, place if place.network else report.places[0], report.months)
    terms = [row for row in table.rows if row.is_charge or (row.is_term and row.name not in hidden)]
    comparable = terms if place.network or len({section.table for section in report.sections}) == 1 else []
    by_formula = [texts(row.values) for row in comparable]
    rows = []
    for number, month in enumerate(report.months):
        fixed = {"contract_type": name, "month": month, **place._asdict()}
        slots = [
            Slot({**fixed, "name": row.name}, f"{row.name}, {month_name(month)}", [row.values[number]]) for row in terms
        ]
        rows.append(Row([month_name(month)], slots, [Shown(column[number]) for column in by_formula]))
    headings = [f"{row.name} ({row.unit})" if row.unit else row.name for row in terms]
    results = [_("%(name)s da formula") % {"name": row.name} for row in comparable]
    grid = Grid(
        ChargedPrice, vat, [Figure("price", _("Prezzo praticato"))], [_("Mese")], rows, stored, headings, results
    )
    if grid.save(request):
        return redirect(link("price_report", vat, year, contract_type=name))
    context = {"vat": vat, "year": year, "name": name, "places": places, "place": place, "grid": grid}
    return render(request, "safeguard/charged.html", context)
