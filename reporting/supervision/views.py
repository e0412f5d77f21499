"""An operator is named `filer` in these routes: the regulator has no role at it, and it is not the page's operator."""

from collections.abc import Callable

from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from reporting.exports.csv_file import csv_bytes
from reporting.returns.queries import outdated
from reporting.seals.models import FORMATS, deadline
from reporting.seals.queries import standing
from reporting.submissions.views import download_sealed
from reporting.supervision.comparison import trends
from reporting.supervision.overview import Filer, filers
from reporting.supervision.tables import comparison_table, networks_table, operators_table
from tariffs.results.years import years_with_rules

PAGE_SIZE = 50
YEARS_SHOWN = 3
_GROUPS: dict[str, Callable[[Filer], bool]] = {
    "all": lambda filer: True,
    "filed": lambda filer: filer.has_filed,
    "late": lambda filer: filer.is_late,
    "exceeded": lambda filer: filer.has_exceeded,
    "unsettled": lambda filer: filer.needs_a_look,
}


@guarded(Right.SUPERVISE)
def filings_due(request: HttpRequest) -> HttpResponse:
    """To the last year that has ended."""
    years, this_year = years_with_rules(), timezone.localdate().year
    return redirect("filings", max((year for year in years if year < this_year), default=years[0]))


@guarded(Right.SUPERVISE)
def filings(request: HttpRequest, year: int) -> HttpResponse:
    everyone = filers(year, timezone.localdate())
    groups = {name: list(filter(belongs, everyone)) for name, belongs in _GROUPS.items()}
    shown = request.GET["show"] if request.GET.get("show") in groups else "all"
    page = {
        "year": year,
        "deadline": deadline(year),
        "counts": {name: len(members) for name, members in groups.items()},
        "shown": shown,
        "outdated": outdated(year).count(),
        "page": Paginator(groups[shown], PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "supervision/filings.html", page)


@guarded(Right.SUPERVISE)
def filings_table(request: HttpRequest, year: int, format: str) -> FileResponse:
    from reporting.exports.xlsx_file import xlsx_bytes  # loads XlsxWriter

    if format not in ("csv", "xlsx"):
        raise Http404
    everyone = filers(year, timezone.localdate())
    table = operators_table(everyone, for_programs=format == "csv")
    if format == "csv":
        content = csv_bytes(table)
    else:
        content = xlsx_bytes(
            [table, networks_table(everyone), comparison_table(trends(year, timezone.localdate()).rows)]
        )
    return download(request, content, f"comunicazioni-{year}.{format}", None)


@guarded(Right.SUPERVISE)
def filed_submission(request: HttpRequest, year: int, filer: str) -> HttpResponse:
    found = standing(filer, year, timezone.localdate())
    if found.latest is None:
        raise Http404
    page = {"year": year, "filer": filer, "standing": found, "figures": found.latest, "formats": FORMATS}
    return render(request, "supervision/submission.html", page)


@guarded(Right.SUPERVISE)
def filed_file(request: HttpRequest, year: int, filer: str, number: int, format: str) -> FileResponse:
    return download_sealed(request, filer, year, number, format)


@guarded(Right.SUPERVISE)
def comparison(request: HttpRequest, year: int) -> HttpResponse:
    found = trends(year, timezone.localdate())
    shown = slice(-YEARS_SHOWN, None)
    rows = [(row, row.years[shown]) for row in found.rows]
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(
        request,
        "supervision/comparison.html",
        {"year": year, "years": found.years[shown], "medians": found.medians[shown], "page": page},
    )
