"""How every operation says no: with all the causes, each at its place."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext

from registers.messages import Message


@dataclass(frozen=True)
class Problem:
    message: str
    place: str = ""
    field: str = ""
    # "stale": a colleague's newer edit stands in the way. "reason": a recorded value would change without one.
    code: str = "invalid"

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class Refused(Exception):
    """Nothing was stored."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def translate(message: Message) -> str:
    return gettext(message.template) % message.values
