"""What anyone may read. These views touch nothing but publications, and answer 404 for all the rest."""

from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from registers.files.store import path_of
from registers.pages.editing import latest_or_404
from reporting.price_sheets.layout import lay_out, period_of, title_of
from reporting.price_sheets.models import Publication
from reporting.price_sheets.publishing import file_name, public

PUBLICATIONS_A_PAGE = 50


def _standing(vat: str, pk: int) -> Publication:
    """The address of any revision leads to the latest, so that a link on the operator's site keeps working."""
    return get_object_or_404(public(vat), pk=latest_or_404(Publication, vat, pk).pk)


@login_not_required
@require_safe
@cache_control(no_cache=True)
def public_index(request: HttpRequest, vat: str) -> HttpResponse:
    page = Paginator(public(vat), PUBLICATIONS_A_PAGE).get_page(request.GET.get("page"))
    listed = [(row, title_of(row.content), period_of(row.content)) for row in page]
    if not listed:
        raise Http404
    context = {"vat": vat, "page": page, "listed": listed, "name": listed[0][0].content["operator_name"]}
    return render(request, "price_sheets/public_index.html", context)


@login_not_required
@require_safe
@cache_control(no_cache=True)
def public_page(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    publication = _standing(vat, pk)
    context = {"vat": vat, "publication": publication, "layout": lay_out(publication.content)}
    return render(request, "price_sheets/public_page.html", context)


@login_not_required
@require_safe
@cache_control(no_cache=True)
def public_pdf(request: HttpRequest, vat: str, pk: int) -> FileResponse:
    """Not logged as a download: anyone could then fill the log."""
    publication = _standing(vat, pk)
    try:
        stream = path_of(publication.pdf_sha256).open("rb")
    except OSError:
        raise Http404 from None
    return FileResponse(stream, as_attachment=True, filename=file_name(publication.content))
