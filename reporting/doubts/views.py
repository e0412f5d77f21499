from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.recording import author_name
from registers.refusals import Refused
from reporting.doubts.operations import confirm, reopen, standings
from reporting.doubts.remedies import remedy_of

PAGE_SIZE = 100


@guarded(Right.READ, post=Right.ENTER)
def doubts(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    if request.method == "POST":
        _answer(request, vat, year)
        return redirect("doubts", vat, year)
    found = standings(vat, year)
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "vat": vat,
        "year": year,
        "page": page,
        "open": [(doubt, remedy_of(vat, year, doubt)) for doubt, confirmed in page if not confirmed],
        "open_count": sum(not confirmed for _doubt, confirmed in found),
        "confirmed": [standing for standing in page if standing.confirmed],
    }
    return render(request, "doubts/list.html", context)


def _answer(request: HttpRequest, vat: str, year: int) -> None:
    sent, author = request.POST, author_name(request.user)
    try:
        if "reopen" in sent:
            reopen(vat, sent.getlist("reopen"), author=author)
            messages.success(request, _("Il dubbio è di nuovo aperto."))
        else:
            marks = sent["all"].split() if "all" in sent else sent.getlist("mark")
            confirm(vat, year, marks, author=author, reason=sent.get("reason", ""))
            messages.success(request, _("Conferma registrata."))
    except Refused as refusal:
        messages.error(request, str(refusal))
