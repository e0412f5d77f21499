"""What the closing checklist says of a year's consumption. A seal repeats it, so it names no customer."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from registers.formats import month_name, number, spoken_months
from reporting.consumption.heat import HeatCell, heat_cells_in
from tariffs.method.driver_sources import Sources
from tariffs.results.years import Year

MOST_LISTED = 60


def differing_cells(year: Year, sources: Sources | None, networks: set[str] | None = None) -> list[HeatCell]:
    """Those that count, and whose heat is not that of their supply points."""
    cells = heat_cells_in(year.position, year.summary.year, sources, networks)
    return [cell for cell in cells if cell.differs and year.inputs.included_network(cell.network, cell.month)]


def consumption_findings(sources: Sources, differing: Iterable[HeatCell]) -> list[str]:
    """A sentence for each thing that does not agree."""
    sentences = []
    if sources.waiting:
        sentence = _("Utenze in attesa di rete e categoria: %(heat)s kWh in %(months)s non sono in nessuna cella.")
        heat, months = sum(group.heat_kwh for group in sources.waiting), [group.month for group in sources.waiting]
        sentences.append(sentence % {"heat": number(heat), "months": spoken_months(months)})
    cells = sorted(differing, key=lambda cell: cell[:3])
    sentence = _("%(network)s · %(category)s, %(month)s: %(heat)s MWh dai consumi, %(registered)s MWh registrati.")
    for cell in cells[:MOST_LISTED]:
        figures = {"heat": number(cell.heat_mwh, 3), "registered": number(cell.registered_mwh, 3)}
        sentences.append(sentence % {**cell._asdict(), "month": month_name(cell.month), **figures})
    if len(cells) > MOST_LISTED:
        rest = _("Altre celle diverse, elencate in «Consumi delle utenze»: %(count)s.")
        sentences.append(rest % {"count": number(len(cells) - MOST_LISTED)})
    return sentences
