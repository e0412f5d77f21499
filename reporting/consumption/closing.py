"""What the closing checklist says of a year's consumption. A seal repeats it, so it names no customer."""

from django.utils.translation import gettext as _

from registers.formats import month_name, number, spoken_months
from reporting.consumption.heat import heat_cells
from tariffs.results.loading import load_sources
from tariffs.results.years import Year

MOST_LISTED = 60


def consumption_findings(year: Year) -> list[str] | None:
    """A sentence for each thing that does not agree; `None` for a year without consumption."""
    if (sources := load_sources(year.position, year.summary.year)) is None:
        return None
    sentences = []
    if sources.waiting:
        sentence = _("Utenze in attesa di rete e categoria: %(heat)s kWh in %(months)s non sono in nessuna cella.")
        heat, months = sum(group.heat_kwh for group in sources.waiting), [group.month for group in sources.waiting]
        sentences.append(sentence % {"heat": number(heat), "months": spoken_months(months)})
    cells = heat_cells(year.position, year.summary.year, sources)
    cells = [cell for cell in cells if cell.differs and year.inputs.included_network(cell.network, cell.month)]
    sentence = _("%(network)s · %(category)s, %(month)s: %(heat)s MWh dai consumi, %(registered)s MWh registrati.")
    for cell in cells[:MOST_LISTED]:
        figures = {"heat": number(cell.heat_mwh, 3), "registered": number(cell.registered_mwh, 3)}
        sentences.append(sentence % {**cell._asdict(), "month": month_name(cell.month), **figures})
    if len(cells) > MOST_LISTED:
        rest = _("Altre celle diverse, elencate in «Consumi delle utenze»: %(count)s.")
        sentences.append(rest % {"count": number(len(cells) - MOST_LISTED)})
    return sentences
