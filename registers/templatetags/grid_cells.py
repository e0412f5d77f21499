"""The cells of a grid's row. Written here since the template engine is too slow for several thousand of them."""

from collections.abc import Iterator
from html import escape

from django import template
from django.utils.safestring import SafeString

from registers.formats import NOTHING
from registers.pages.grid import Grid
from registers.pages.slots import Row

register = template.Library()


@register.simple_tag
def grid_cells(grid: Grid, row: Row, editable: bool) -> SafeString:
    return SafeString("".join(_cells(grid, row, editable)))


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
