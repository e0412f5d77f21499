"""What a figure lacks, each with the page that mends it."""

from collections.abc import Iterable

from reporting.safeguard.parameters import link
from tariffs.method.trace import Gap
from tariffs.results.wording import describe_gaps

MOST_SHOWN = 12


def contract_remedy_url(vat: str, year: int, gap: Gap) -> str:
    """Empty for a gap that is not about contracts."""
    if gap.kind == "drivers":
        return link("driver_grid", vat, year, network=gap.subject)
    if gap.kind in ("index", "name"):
        return link("indices", vat, year=gap.month.year if gap.month else year)
    if gap.kind in ("initial", "cycle", "division", "range"):
        return link("contract", vat, contract_type=gap.subject.rpartition(" / ")[0])
    return ""


def missing(vat: str, year: int, gaps: Iterable[Gap]) -> dict[str, object]:
    """For `safeguard/missing.html`."""
    described = describe_gaps(gaps)
    listed = [(lack.text, contract_remedy_url(vat, year, lack.gap)) for lack in described[:MOST_SHOWN]]
    return {"listed": listed, "more": len(described) - len(listed)} if listed else {}
