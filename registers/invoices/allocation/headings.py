"""A line of no amount often names a supply point, and its period, for the charges that follow it."""

from collections.abc import Sequence
from decimal import Decimal

from registers.invoices.mapping.likeness import likeness
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.reading.documents import Line, Tag

_Sort = tuple[str, str]  # where a code stands, and its label


def under_headings(lines: list[Line], rulebook: Rulebook) -> list[Line]:
    """The same lines, each with the codes and the period that it leaves to its heading."""
    free = [position for position, line in enumerate(lines) if not Decimal(line.amount)]
    named = {position: [tag for _point, tag in rulebook.named_points(lines[position], ())] for position in free}
    sorts = {(tag[0], tag[1]) for tags in named.values() for tag in tags}
    alike = {_opening(lines[position]) for position, tags in named.items() if any(t[0] == "description" for t in tags)}
    # A heading whose code no rule knows still ends the one before it, so that its lines wait.
    headings = {
        position: codes
        for position in free
        if (codes := _codes(lines[position], named[position], sorts)) or _opening(lines[position]) in alike
    }
    if not headings:
        return lines
    distinct = len({tuple(map(tuple, codes)) for codes in headings.values()})
    paid = [position for position in range(len(lines)) if position not in named]
    if distinct > 1 and paid and paid[0] < min(headings) and paid[-1] < max(headings):
        return lines  # the codes may as well stand below their charges
    current = min(headings) if distinct == 1 else None
    found = []
    for position, line in enumerate(lines):
        current = position if position in headings else current
        own = current in (None, position) or next(rulebook.named_points(line, ()), None)
        found.append(line if own or current is None else _under(line, lines[current], headings[current]))
    return found


def _opening(line: Line) -> str:
    return likeness(line.description).partition(" ")[0]


def _codes(line: Line, named: list[Tag], sorts: set[_Sort]) -> list[Tag]:
    if not sorts:
        return [tag for tag in line.tags if tag[0] != "customer"]
    return [*(tag for tag in line.tags if (tag[0], tag[1]) in sorts), *(t for t in named if t[0] == "description")]


def _under(line: Line, heading: Line, codes: Sequence[Tag]) -> Line:
    carried = {(tag[0], tag[1]) for tag in line.tags}
    inherited = [tag for tag in codes if (tag[0], tag[1]) not in carried]
    if not inherited:
        return line
    # A reversal belongs to the months of what it takes back, which need not be the heading's.
    dated = heading if not (line.first_day or line.last_day) and Decimal(line.amount) >= 0 else line
    return line._replace(tags=[*inherited, *line.tags], first_day=dated.first_day, last_day=dated.last_day)
