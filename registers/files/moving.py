"""Carries files from one place to another, trusting a copy only once it has been read back."""

from dataclasses import dataclass, field

from registers.files.places import Place, holds_intact


@dataclass
class Moved:
    copied: int = 0
    present: int = 0
    damaged: list[str] = field(default_factory=list)  # they stay where they are


def move(source: Place, target: Place, moved: Moved, *, remove: bool) -> None:
    """It can be stopped at any point and run again. It also mends the target's damaged files from good ones."""
    for name, _written in list(source.listing()):
        if holds_intact(target, name):
            moved.present += 1
        elif _copied(source, target, name):
            moved.copied += 1
        else:
            moved.damaged += [name] if source.has(name) else []  # else an upload was confirmed meanwhile
            continue
        if remove:
            source.remove(name)


def _copied(source: Place, target: Place, name: str) -> bool:
    if not holds_intact(source, name):
        return False
    with source.open(name) as stream:
        target.put(name, stream)
    return holds_intact(target, name)
