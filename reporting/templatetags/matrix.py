"""The cells of the register's table by network and month. The template engine is too slow for thousands of them."""

from collections.abc import Iterable
from html import escape

from django import template
from django.utils.safestring import SafeString

from registers.formats import NOTHING

register = template.Library()

Month = tuple[str, str, str, bool]  # as in `NetworkRow.months`


@register.filter
def revenue_cells(months: Iterable[Month]) -> SafeString:
    cells = []
    for url, revenue, _cap, over in months:
        shown = f'<a href="{escape(url)}">{escape(revenue)}</a>' if url else NOTHING
        cells.append(f'<td class="figure negative">▲ {shown}</td>' if over else f'<td class="figure">{shown}</td>')
    return SafeString("".join(cells))


@register.filter
def cap_cells(months: Iterable[Month]) -> SafeString:
    return SafeString("".join(f'<td class="figure">{escape(cap)}</td>' for _url, _revenue, cap, _over in months))
