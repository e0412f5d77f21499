"""The page that adds, corrects or withdraws one fact."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from registers.doubts.doubt import Doubted
from registers.ledger.models import F
from registers.pages.forms import FactForm, show_problems
from registers.pages.questions import asked, ticked
from registers.recording import author_name, record
from registers.refusals import Refused


def latest_or_404(model: type[F], operator: str | None, pk: int) -> F:
    """The revision in force of the fact that row `pk` belongs to."""
    latest = get_object_or_404(model.objects.of(operator), pk=pk).history()[0]
    if latest.withdrawn:
        raise Http404
    return latest


def edit_fact(
    request: HttpRequest,
    form_class: type[FactForm],
    operator: str | None,
    pk: int | None = None,
    *,
    title: str,
    back: str,
    initial: dict[str, Any] | None = None,
    can_withdraw: bool = True,
    template: str = "forms/page.html",
    context: dict[str, Any] | None = None,
    done: str = "",
) -> HttpResponse:
    """Query parameters named after fields fill them in, so that a link can lead to the very value that is missing."""
    stored = None if pk is None else latest_or_404(form_class._meta.model, operator, pk)
    data = request.POST if request.method == "POST" else None
    initial = {**(initial or {}), **request.GET.dict()}
    form = form_class(data, request.FILES or None, operator=operator, stored=stored, initial=initial)
    question = None
    if form.is_valid():
        facts = form.facts()
        if stored and can_withdraw and "withdraw" in request.POST:
            facts = [stored.withdrawal()]
            facts[0].seen = form.cleaned_data["seen"]
        try:
            reason = form.cleaned_data.get("reason", "")
            outcome = record(facts, author=author_name(request.user), reason=reason, agreed=ticked(request))
        except Doubted as doubted:
            question = asked(doubted.questions)
        except Refused as refusal:
            if stored is None and any(problem.code == "stale" for problem in refusal.problems):
                form.add_error(None, _("È già nel registro con altri valori: aprilo dall’elenco per correggerlo."))
            else:
                show_problems(form, refusal.problems)
        else:
            messages.success(request, (done or _("Registrato.")) if outcome.entries else _("Nulla è cambiato."))
            return redirect(back)
    page = {"form": form, "title": title, "back": back, "stored": stored, "can_withdraw": stored and can_withdraw}
    return render(request, template, {**page, "asked": question, **(context or {})})
