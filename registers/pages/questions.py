"""How a page stops at a doubtful figure and asks. `parts/questions.html` draws the question."""

from collections.abc import Sequence
from typing import NamedTuple

from django.http import HttpRequest

from registers.doubts.doubt import Question, summary
from registers.files.scratch import digest_in_any_order
from registers.recording import Agreement
from registers.refusals import Problem


class Asked(NamedTuple):
    problems: list[Problem]
    answer: str  # what the tick sends back: it holds for these very figures, and for no others typed meanwhile


def asked(questions: Sequence[Question]) -> Asked | None:
    return Asked(summary(questions), _answer(questions)) if questions else None


def ticked(request: HttpRequest) -> Agreement:
    """For `record`'s `agreed`. A plain checkbox, as a program may send it, agrees to everything."""
    return lambda questions: request.POST.get("checked") in (_answer(questions), "on", "True")


def _answer(questions: Sequence[Question]) -> str:
    return digest_in_any_order(question.doubt.mark for question in questions)[:32]
