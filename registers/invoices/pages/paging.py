"""What the lists have in common."""

from typing import Any

from django import forms
from django.core.paginator import Page, Paginator
from django.http import HttpRequest

from registers.refusals import Problem, Refused


def page_of(request: HttpRequest, rows: Any, size: int = 50) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page", "")[:9])


def chosen(form: forms.Form) -> dict[str, Any]:
    """The filters that are filled in."""
    if not form.is_valid():
        raise Refused(Problem(str(errors[0]), str(form[name].label)) for name, errors in form.errors.items())
    return {name: value for name, value in form.cleaned_data.items() if value}
