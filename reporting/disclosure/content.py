"""All that a return discloses, under its public keys: see docs/reports.md."""

from typing import Any

from reporting.exports.departures_json import departures_json
from tariffs.results.years import ComputedYear


def disclosures_json(year: ComputedYear) -> dict[str, Any]:
    """The invoices are read as they are now, so the year must be today's."""
    return {**departures_json(year), "bridge": None, "completeness": []}
