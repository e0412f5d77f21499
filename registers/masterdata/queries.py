"""Small questions about an operator that many pages ask."""

from collections.abc import Iterable

from django.db.models import F

from registers.masterdata.models import OperatorProfile


def operator_names(vats: Iterable[str] | None = None) -> dict[str, str]:
    """The latest name of these operators, or of all, in alphabetical order."""
    rows = OperatorProfile.objects.order_by(F("valid_from").asc(nulls_first=True), "id")
    if vats is not None:
        rows = rows.filter(operator__in=vats)
    versions = {(row.operator_id, row.valid_from): row for row in rows}
    names = {str(row.operator_id): row.name for row in versions.values() if not row.withdrawn}
    return dict(sorted(names.items(), key=lambda item: item[1].casefold()))
