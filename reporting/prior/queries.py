from reporting.prior.models import PriorFiling


def prior_filing(operator: str, year: int) -> PriorFiling | None:
    return PriorFiling.objects.current(operator).filter(year=year).first()


def prior_filings(year: int) -> dict[str, PriorFiling]:
    """Of every operator, in one query."""
    latest = {str(row.operator_id): row for row in PriorFiling.objects.filter(year=year).order_by("id")}
    return {operator: row for operator, row in latest.items() if not row.withdrawn}
