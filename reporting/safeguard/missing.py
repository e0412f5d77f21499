"""What a figure lacks, each with the page that mends it."""

from collections.abc import Iterable

from reporting.year.remedies import remedy_url
from tariffs.method.trace import Gap
from tariffs.results.wording import describe_gaps

MOST_SHOWN = 12


def missing(vat: str, year: int, gaps: Iterable[Gap]) -> dict[str, object]:
    """For `safeguard/missing.html`."""
    described = describe_gaps(gaps)
    listed = [(lack.text, remedy_url(vat, year, lack.gap)) for lack in described[:MOST_SHOWN]]
    return {"listed": listed, "more": len(described) - len(listed)} if listed else {}
