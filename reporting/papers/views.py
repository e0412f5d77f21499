from django import forms
from django.http import FileResponse, HttpRequest

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.findings.queries import State
from registers.invoices.pages.documents import MAX_SAMPLE, SearchFields
from registers.invoices.pages.paging import chosen
from registers.months import FIRST_YEAR, LAST_YEAR
from registers.pages.moments import as_of
from reporting.history.forms import LogFilter
from reporting.papers.catalogue import download_paper


class _Filters(SearchFields, LogFilter):
    """Those of every list, so that a download holds what its page shows."""

    year = forms.IntegerField(required=False, min_value=FIRST_YEAR, max_value=LAST_YEAR)
    seed = forms.CharField(required=False, max_length=60)
    size = forms.IntegerField(required=False, min_value=1, max_value=MAX_SAMPLE)
    state = forms.ChoiceField(required=False, choices=State)


@guarded(Right.READ)
def working_paper(request: HttpRequest, vat: str, paper: str, format: str) -> FileResponse:
    query = request.GET.copy()
    if paper != "findings":
        query.pop("state", None)  # the reconciliation's states are others
    return download_paper(request, vat, paper, format, {**chosen(_Filters(query)), "as_of": as_of(request)})
