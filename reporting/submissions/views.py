from datetime import date
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.documents.retention import kept_until, retention_date
from registers.ledger.kept import Written
from registers.pages.editing import edit_fact
from registers.pages.forms import show_problems
from registers.recording import author_name
from registers.refusals import Refused
from reporting.excess.verdicts import prior_verdict, verdict_of
from reporting.prior.views import prior_card
from reporting.seals import queries
from reporting.seals.models import FORMATS, Filing, Submission
from reporting.submissions.checks import Check
from reporting.submissions.differences import Difference, differences
from reporting.submissions.draft import draft_of
from reporting.submissions.forms import FilingForm, SealForm
from reporting.submissions.kept import shown_review
from reporting.submissions.sealing import seal
from reporting.year.remedies import remedy_url
from tariffs.results.kept import KeptWhenSettled, Present
from tariffs.results.years import stored_year

MOST_DIFFERENCES = 60
MOST_ITEMS = 25  # of one check

_DRAFTS: KeptWhenSettled[Submission] = KeptWhenSettled(16)
_KEPT_UNTIL: KeptWhenSettled[date | None] = KeptWhenSettled(64)


@guarded(Right.READ)
def closing(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    stored, standing = stored_year(vat, year), queries.standing(vat, year, timezone.localdate())
    page = {
        "vat": vat,
        "year": year,
        "standing": standing,
        "figures": standing.latest
        or _DRAFTS.get(stored.present, year, lambda: draft_of(stored).submission, years=[year]),
        "present": stored.present,
        "partial": not (standing.latest or stored.summary.complete),
        "today": None if standing.latest else verdict_of(stored),
        "prior": prior_card(standing.prior, stored.summary),
        "prior_verdict": standing.prior and prior_verdict(standing.prior, stored.summary.in_scope),
        "updating": stored.updating,
        "formats": FORMATS,
        "kept_until": _kept_until(stored.present, year),
        **_changes(differences(standing.latest, stored, by_month=True) if standing.latest else []),
    }
    return render(request, "submissions/closing.html", page)


def _kept_until(present: Present, year: int) -> date | None:
    def work() -> date | None:
        return retention_date(present.operator, year)

    def update(before: date | None, written: set[Written]) -> date | None:
        years, head = {place.year for place in written}, present.position.own
        if head and years == {year}:  # so the last entry of all is the year's last
            return kept_until(head.recorded_at)
        return work() if year in years else before

    return _KEPT_UNTIL.updated(present, year, work, update)


@guarded(Right.READ, post=Right.MANAGE)
def closing_review(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    form = SealForm(request.POST.copy() if request.method == "POST" else None)
    if form.is_valid():
        try:
            sealed = seal(vat, year, author=author_name(request.user), **form.cleaned_data)
        except Refused as refusal:
            show_problems(form, refusal.problems[:MOST_ITEMS])
            if any(problem.code == "stale" for problem in refusal.problems):
                form.data.pop("acknowledged", None)  # type: ignore[attr-defined]
        else:
            messages.success(request, _("%(version)s: sigillata.") % {"version": sealed})
            return redirect("closing", vat, year)
    found = shown_review(Present.of(vat), year, afresh=request.method == "POST")
    if found.previous and not found.changes:
        messages.info(request, _("L’anno è già sigillato con queste cifre: non c’è nulla da rettificare."))
        return redirect("closing", vat, year)
    page = {
        "vat": vat,
        "year": year,
        "form": form,
        "review": found,
        "figures": found.draft.submission,
        "partial": not found.year.summary.complete,
        "today": verdict_of(found.year),
        "checks": [_shown(check, vat, year) for check in found.checks],
        **_changes(found.changes),
    }
    return render(request, "submissions/review.html", page)


def _shown(check: Check, vat: str, year: int) -> tuple[Check, list[tuple[str, str]], int]:
    """With its first items, each linked to its remedy, and the number of the others."""
    items = [(item.text, remedy_url(vat, year, item.gap) if item.gap else "") for item in check.items[:MOST_ITEMS]]
    return check, items, len(check.items) - len(items)


def _changes(found: list[Difference]) -> dict[str, Any]:
    return {"differences": found[:MOST_DIFFERENCES], "more_differences": len(found) - MOST_DIFFERENCES}


@guarded(Right.MANAGE, post=Right.MANAGE)
def filing(request: HttpRequest, vat: str, year: int, number: int) -> HttpResponse:
    submission = get_object_or_404(Submission.objects.of(vat), year=year, number=number)
    recorded = Filing.objects.current(vat).filter(year=year, number=number).first()
    return edit_fact(
        request,
        FilingForm,
        vat,
        recorded.pk if recorded else None,
        title=_("%(version)s: invio all’Autorità") % {"version": submission},
        back=reverse("closing", args=[vat, year]),
        initial={"year": year, "number": number},
        context={"lead": _("Il registro non invia nulla: annota qui la data e il protocollo del tuo invio.")},
    )


@guarded(Right.READ)
def submission_file(request: HttpRequest, vat: str, year: int, number: int, format: str) -> FileResponse:
    return download_sealed(request, vat, year, number, format)


def download_sealed(request: HttpRequest, vat: str, year: int, number: int, format: str) -> FileResponse:
    if format not in FORMATS:
        raise Http404
    submission = get_object_or_404(Submission.objects.of(vat), year=year, number=number)
    return download(request, queries.sealed_file(submission, format), submission.file_name(format), vat)
