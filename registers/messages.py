"""Sentences written by code that may not import Django, to be translated where they are shown."""

from dataclasses import dataclass, field


def gettext_noop(text: str) -> str:
    """Marks `text` for the translation catalogue."""
    return text


@dataclass(frozen=True)
class Message:
    template: str
    values: dict[str, object] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return self.template % self.values


class Unreadable(Exception):
    def __init__(self, template: str, **values: object) -> None:
        self.message = Message(template, values)
        super().__init__(str(self.message))
