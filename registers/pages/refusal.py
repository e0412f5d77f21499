"""What no form caught becomes a page: a refusal says why, and a doubtful figure is asked about."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from registers.doubts.doubt import Question
from registers.pages.questions import asked, ticked
from registers.recording import asking
from registers.refusals import Refused


class _Interrupted(Exception):
    """No `Refused`, so that it passes a view's own handling of those."""

    def __init__(self, questions: Sequence[Question]) -> None:
        self.questions = questions


class RefusalMiddleware(MiddlewareMixin):
    def __call__(self, request: HttpRequest) -> Any:
        def agreed(questions: Sequence[Question]) -> bool:
            if not ticked(request)(questions):
                raise _Interrupted(questions)
            return True

        if request.method != "POST" or request.path_info.startswith("/api/"):
            return super().__call__(request)
        with asking(agreed):
            return super().__call__(request)

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, _Interrupted):
            left_out = ("csrfmiddlewaretoken", "checked")
            sent = [(name, value) for name, values in request.POST.lists() if name not in left_out for value in values]
            return render(request, "doubts/question.html", {"asked": asked(exception.questions), "sent": sent})
        if not isinstance(exception, Refused):
            return None
        status = 503 if any(problem.code == "unavailable" for problem in exception.problems) else 400
        return render(request, "refused.html", {"problems": exception.problems}, status=status)
