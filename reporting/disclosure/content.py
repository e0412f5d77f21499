"""All that a return discloses, under its public keys: see docs/reference/disclosure.md."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from registers.formats import euro, number
from registers.invoices.reconciliation.bridge import Bridge, bridge
from registers.invoices.reconciliation.completeness import Completeness, Gap, completeness
from reporting.exports.departures_json import departures_json
from reporting.exports.figures import money
from tariffs.results.years import ComputedYear


def disclosures_json(year: ComputedYear) -> dict[str, Any]:
    """The invoices are read as they are now, so the year must be today's."""
    return {**departures_json(year), **invoices_json(year.operator, year.summary.year)}


def invoices_json(operator: str, year: int) -> dict[str, Any]:
    return invoices_json_of(bridge(operator, year), completeness(operator, year))


def invoices_json_of(found: Bridge, holes: Completeness) -> dict[str, Any]:
    checks = list(_completeness(holes, found.has_invoices))
    return {"bridge": _bridge(found) if found.has_invoices else None, "completeness": checks}


def _bridge(found: Bridge) -> dict[str, Any]:
    steps = [
        {
            "code": step.code,
            "label": str(step.label),
            "amount": money(step.amount_eur),
            "acknowledge": step.acknowledge,
            "items": [{"text": item.text, "amount": money(item.amount_eur)} for item in step.items],
        }
        for step in found.steps
    ]
    return {"invoiced": money(found.invoiced_eur), "steps": steps, "R": money(found.revenue_eur)}


def _completeness(found: Completeness, has_invoices: bool) -> Iterator[dict[str, Any]]:
    """Also what the operator has explained away: an explanation is only its word."""

    def item(code: str, state: str, text: str, amount: Decimal | None) -> dict[str, Any]:
        return {"code": code, "state": state, "text": text, "amount": money(amount)}

    yield from (item(finding.code, "open", finding.text, finding.amount_eur) for finding in found.findings())
    explained: dict[tuple[int, str, str], list[Gap]] = defaultdict(list)
    for gap in found.gaps:
        if gap.note:
            explained[gap.year, gap.series, gap.note].append(gap)
    for (year, series, note), gaps in explained.items():
        values = {"series": f"{series} {year}".strip(), "count": number(sum(gap.size for gap in gaps)), "note": note}
        text = _("Serie %(series)s, numeri mancanti tra il %(first)s e il %(last)s: %(count)s. «%(note)s»")
        estimate = sum((gap.estimate_eur or Decimal(0) for gap in gaps), Decimal(0)) or None
        yield item("gaps", "explained", text % {**values, "first": gaps[0].first, "last": gaps[-1].last}, estimate)
    for control in found.controls:
        if not control.difference_eur:
            text = _("Totale di controllo (%(source)s): %(total)s, di cui %(other)s di altri servizi.")
            amounts = {"total": euro(control.total.amount_eur), "other": euro(control.total.other_eur or Decimal(0))}
            yield item("control", "agrees", text % {"source": control.total.source, **amounts}, Decimal(0))
    if has_invoices and not found.controls:
        yield item("control", "absent", _("Totale di controllo, dal registro IVA o dalla contabilità."), None)
