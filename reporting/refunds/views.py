from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.ledger.position import Position
from registers.pages.forms import show_problems
from registers.pages.operations import bound, carried_out
from registers.recording import author_name
from registers.refusals import Problem, Refused
from reporting.refunds import files, operations
from reporting.refunds.forms import ChoiceForm, PlanForm
from reporting.refunds.matching import progress_of, wording_for
from reporting.refunds.sharing import established_excess, propose
from tariffs.results.years import StoredYear, compute_year, stored_year

PAGE_SIZE = 50


def _page(request: HttpRequest, rows: Sequence[Any]) -> Page[Any]:
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


@guarded(Right.READ, post=Right.ENTER)
def refunds(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """The recorded plan and how far it has been carried out, or the form that starts one. A POST withdraws it."""
    withdrawal = bound(PlanForm, request)
    del withdrawal.fields["seen"]
    if carried_out(withdrawal, operations.withdraw_plan, vat, year, author=author_name(request.user)):
        messages.success(request, _("Piano annullato."))
        return redirect("refunds", vat, year)
    context = _about(vat, year, stored_year(vat, year))
    if plan := context["plan"]:
        progress, only_due = progress_of(plan), "due" in request.GET
        page = _page(request, progress.open_accounts if only_due else progress.accounts)
        context |= {"progress": progress, "page": page, "only_due": only_due, "withdrawal": withdrawal}
    return render(
        request, "refunds/plan.html", {**context, "form": ChoiceForm(initial={"amount_eur": context["excess"]})}
    )


@guarded(Right.READ, post=Right.ENTER)
def refund_shares(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """The shares under the query's choices. A POST records them as the year's plan."""
    form, plan_form, author = ChoiceForm(request.GET), bound(PlanForm, request), author_name(request.user)
    if form.is_valid() and carried_out(plan_form, operations.record_plan, vat, year, form.choice(), author=author):
        messages.success(request, _("Piano registrato. Scarica il file per il gestionale."))
        return redirect("refunds", vat, year)
    shown = stored_year(vat, year)
    context = {**_about(vat, year, shown), "form": form, "plan_form": plan_form}
    try:
        if form.is_valid():
            proposal = propose(shown, form.choice())
            context |= {"proposal": proposal, "page": _page(request, proposal.shares)}
    except Refused as refusal:
        show_problems(form, refusal.problems)
    return render(request, "refunds/shares.html", context)


def _about(vat: str, year: int, shown: StoredYear) -> dict[str, Any]:
    excess, why_none = established_excess(shown)
    found = {"plan": operations.plan_of(vat, year), "wording": wording_for(year), "updating": shown.updating}
    return {"vat": vat, "year": year, "excess": excess, "why_none": why_none, **found}


@guarded(Right.READ)
def refund_shares_file(request: HttpRequest, vat: str, year: int, format: str) -> FileResponse:
    form = ChoiceForm(request.GET)
    if format not in files.FORMATS:
        raise Http404
    if not form.is_valid():
        raise Refused(Problem(str(message)) for errors in form.errors.values() for message in errors)
    shares = propose(compute_year(Position.at(vat), year, provisional=True), form.choice()).shares
    return download(request, files.shares_file(year, shares, format), files.file_name(vat, year, format), vat)


@guarded(Right.READ)
def refund_plan_file(request: HttpRequest, vat: str, year: int, format: str) -> FileResponse:
    if format not in files.FORMATS:
        raise Http404
    content = files.plan_file(operations.required_plan(vat, year), format)
    return download(request, content, files.file_name(vat, year, format), vat)
