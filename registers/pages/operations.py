"""A form in front of an operation."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest

from registers.pages.forms import show_problems
from registers.refusals import Refused

Form = TypeVar("Form", bound=forms.BaseForm)


def bound(form_class: type[Form], request: HttpRequest, **options: Any) -> Form:
    """With what was posted, if anything was."""
    return form_class(request.POST, request.FILES, **options) if request.method == "POST" else form_class(**options)


def carried_out(form: forms.BaseForm, operation: Callable[..., Any], *args: Any, **options: Any) -> Any:
    """Calls the operation with the form's values as keywords too, and gives its result, or `True` for none.

    `None` means that the form is invalid or the operation refused: the form then shows why.
    """
    if form.is_valid():
        try:
            return operation(*args, **options, **form.cleaned_data) or True
        except Refused as refusal:
            show_problems(form, refusal.problems)
    return None
