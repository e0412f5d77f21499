"""The one page of what a year lacks, and the action that fetches official files."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.pages.parameters import link, way_back
from registers.recording import author_name
from registers.refusals import Refused
from reporting.missing.lacking import declarations, lacking_values
from reporting.missing.wanted import wanted_files
from reporting.year.remedies import remedies
from tariffs.imports import download, updating
from tariffs.results.years import stored_year


@guarded(Right.READ)
def missing(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    stored, here = stored_year(vat, year), request.path
    summary, gaps = stored.summary, stored.summary.gaps
    values = lacking_values(vat, year, gaps, here)
    oil = {gap for gap in gaps if gap.kind == "constant" and summary.rules.fuel_without_gas == "oil"}
    territories = sorted({own.network.territory for own in summary.networks})
    page = {
        "vat": vat,
        "year": year,
        "updating": stored.updating,
        "values": values,
        "series": {value.series for value in values},
        "lacks_oil_rules": bool(oil),
        "others": remedies(vat, year, (gap for gap in gaps if gap.kind != "market" and gap not in oil), here),
        "declarations": declarations(vat, summary, here),
        "grid_query": urlencode({"territory": territories, "next": here}, doseq=True),
        "provisional": bool(summary.rules.provisional_from),
        **(_fetching() if values else {}),
    }
    return render(request, "missing/missing.html", page)


def _fetching() -> dict[str, Any]:
    failures = updating.last_failures()
    files = [(file, failures.get(file.name, "")) for file in wanted_files(timezone.localdate())]
    return {
        "files": files,
        "failed": any(cause for _file, cause in files),
        "allowed": updating.is_allowed(),
        "always_allowed": download.is_on(),
    }


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def update_values(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return render(request, "missing/update.html", _fetching())
    back, author = way_back(request, request.path), author_name(request.user)
    if "allow" in request.POST:
        updating.allow(request.POST["allow"] == "yes", author=author)
        return redirect(back)
    try:
        staged, failures = updating.update_values(wanted_files(timezone.localdate()), author=author)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(back)
    if staged is None:
        if failures:
            messages.error(request, _("Nessun file è arrivato: scaricali a mano dai collegamenti qui sotto."))
        else:
            messages.info(request, _("Agli anni aperti non manca nulla che si possa scaricare."))
        return redirect(back)
    if failures:
        links = format_html_join(", ", '<a href="{}">{}</a>', ((file.address, file.name) for file, _cause in failures))
        said = _("Questi file non sono arrivati. Se i loro valori mancano ancora, scaricali a mano e importali:")
        messages.warning(request, format_html("{} {}", said, links))
    return redirect(link("shared_import_preview", staged.pk, next=back))
