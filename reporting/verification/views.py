"""The auditor's page: what changed, and does it hold?"""

import tempfile
from contextlib import ExitStack

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.findings.queries import open_findings
from reporting.excess.balance import kept_balances
from reporting.excess.verdicts import with_verdicts
from reporting.exports.provenance import receipt_of
from reporting.history import queries
from reporting.history.views import log_rows
from reporting.proof.models import VerificationRun
from reporting.seals.models import Submission
from reporting.seals.queries import latest_submissions
from reporting.submissions.as_sealed import sealed_position
from reporting.submissions.differences import drift_by_year
from reporting.verification.forms import VerifyForm
from reporting.verification.register import verify_register
from tariffs.results.kept import Present
from tariffs.results.years import years_with_rules

LATEST_CORRECTIONS = 8


@guarded(Right.READ, post=Right.READ)
def audit(request: HttpRequest, vat: str) -> HttpResponse:
    form = VerifyForm(*((request.POST, request.FILES) if request.method == "POST" else ()), vat=vat)
    present, sealed = Present.of(vat), latest_submissions(vat)
    shown = next((sealed[year] for year in sealed if str(year) == request.GET.get("year")), None)
    shown = shown or (sealed[max(sealed)] if sealed else None)
    drift = drift_by_year(vat, sealed, present)
    balances = reversed(with_verdicts(present, kept_balances(present)))
    corrections = queries.filter_entries(queries.entries_seen_by(vat), with_reason=True)[:LATEST_CORRECTIONS]
    context = {
        "vat": vat,
        "form": form,
        "verdict": verify_register(vat, supplied=form.supplied) if form.is_valid() else None,
        "receipt": receipt_of(present.position),
        "present": present,
        "years": [(balance, sealed.get(balance.year), drift.get(balance.year)) for balance in balances],
        "with_rules": years_with_rules(),
        "shown": shown,
        "nightly": VerificationRun.objects.order_by("-time").first(),
        "open_findings": len(open_findings(vat)),
        "rows": log_rows(vat, list(corrections)),
    }
    return render(request, "verification/audit.html", context)


@guarded(Right.READ)
def sealed_bundle(request: HttpRequest, vat: str, year: int, number: int) -> FileResponse:
    """The register as it was when that version was sealed, with the version's own files."""
    from reporting.verification.bundle import write_bundle  # loads XlsxWriter

    submission = get_object_or_404(Submission.objects.of(vat), year=year, number=number)
    with ExitStack() as on_failure:
        stream = on_failure.enter_context(tempfile.TemporaryFile())
        write_bundle(sealed_position(submission), year, stream)
        stream.seek(0)
        response = download(request, stream, f"fascicolo-{submission.file_name('zip')}", vat)
        on_failure.pop_all()  # the response closes the file
    return response
