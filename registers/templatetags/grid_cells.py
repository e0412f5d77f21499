"""A grid's rows. Written here since the template engine is too slow for several thousand cells."""

from collections.abc import Iterator
from html import escape

from django import template
from django.utils.safestring import SafeString

from registers.formats import NOTHING
from registers.pages.grid import Grid
from registers.pages.slots import Row, Slot

register = template.Library()


@register.simple_tag
def grid_cells(grid: Grid, row: Row, editable: bool) -> SafeString:
    return SafeString("".join(_cells(grid, row, editable)))


@register.simple_tag
def grid_rows(grid: Grid, editable: bool) -> Iterator[tuple[SafeString, list[Slot]]]:
    """In runs, each of which ends with the slots that need a note under their row."""
    run = []
    for row in grid.rows:
        marks = " hidden" * row.hidden + " data-focus" * row.focus
        run.append(f"<tr data-row{marks}>{grid_cells(grid, row, editable)}</tr>\n")
        if noted := row.noted:
            yield SafeString("".join(run)), noted
            run = []
    yield SafeString("".join(run)), []


def _cells(grid: Grid, row: Row, editable: bool) -> Iterator[str]:
    for label in row.labels:
        yield f'<th scope="row" class="grid-label">{escape(str(label))}</th>'
    for slot in row.slots:
        if slot is None:
            yield '<td class="grid-box grid-closed"></td>' * len(grid.figures)
            continue
        for figure, text in slot.boxes:
            if editable:
                name, value = escape(f"{slot.label}, {figure}"), escape(text)
                yield f'<td class="grid-box"><input value="{value}" inputmode="decimal" aria-label="{name}"></td>'
            else:
                yield f'<td class="figure">{escape(text) or NOTHING}</td>'
    for text, url, negative in row.results:
        shown = f'<a href="{escape(url)}">{escape(str(text))}</a>' if url else escape(str(text))
        yield f'<td class="figure{" negative" if negative else ""}">{shown}</td>'
