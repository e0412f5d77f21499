"""What a sealed JSON file declares, as typed values."""

from decimal import Decimal
from typing import Any, NamedTuple

from registers.masterdata.tax_numbers import is_vat
from registers.months import FIRST_YEAR, LAST_YEAR, iso_month, months_of
from reporting.returns import codec
from reporting.seals.models import Submission

MAX_RECTIFICATIONS = 999


class DeclaredNetwork(NamedTuple):
    network: str
    name: str
    gamma: Decimal | None
    safeguard_coefficient: Decimal | None
    heat_mwh: Decimal
    R: Decimal
    VR: Decimal | None
    R_conventional: Decimal | None
    invoiced_heat_mwh: Decimal | None
    invoiced_R: Decimal | None


class DeclaredMonth(NamedTuple):
    """The finest figures that a signature covers."""

    network: str
    month: str
    heat_mwh: Decimal
    R: Decimal
    VR: Decimal | None
    R_conventional: Decimal | None


class Declared(NamedTuple):
    """Named by the JSON's keys. Every format of the sealed file has these."""

    operator: str
    operator_name: str
    year: int
    rectification: int
    in_scope: bool
    R: Decimal
    VR: Decimal | None
    VS: Decimal | None
    deductions: Decimal
    net_excess: Decimal | None
    heat_mwh: Decimal
    invoiced_heat_mwh: Decimal | None
    invoiced_R: Decimal | None
    networks: list[DeclaredNetwork]

    @property
    def cap_eur(self) -> Decimal:
        return self.VS if self.VR is None else self.VR  # type: ignore[return-value]

    def as_submission(self) -> Submission:
        """Never stored: pages and tables show it as they show a version sealed here."""
        return Submission(
            operator_id=self.operator,
            year=self.year,
            number=self.rectification,
            operator_name=self.operator_name,
            in_scope=self.in_scope,
            safeguard=self.VS is not None,
            revenue_eur=self.R,
            cap_eur=self.cap_eur,
            deductions_eur=self.deductions,
            heat_mwh=self.heat_mwh,
            invoiced_heat_mwh=self.invoiced_heat_mwh,
            invoiced_revenue_eur=self.invoiced_R,
            networks=codec.written(self.networks),
        )


def declared_in(content: dict[str, Any]) -> Declared:
    """Raises `LookupError`, `TypeError` or `ValueError` on anything that no seal could have written."""
    networks = [{name: row[name] for name in DeclaredNetwork._fields} for row in content["networks"]]
    declared = codec.reader(Declared)({**{name: content[name] for name in Declared._fields}, "networks": networks})
    if not (
        is_vat(declared.operator)
        and len(declared.operator_name) <= 200
        and FIRST_YEAR <= declared.year <= LAST_YEAR
        and 0 <= declared.rectification <= MAX_RECTIFICATIONS
        and declared.deductions >= 0
        and (declared.VR is None) != (declared.VS is None)
    ):
        raise ValueError
    return declared


def months_in(content: dict[str, Any]) -> list[DeclaredMonth]:
    """Raises as `declared_in` does."""
    rows = [{name: row[name] for name in DeclaredMonth._fields} for row in content["months"]]
    months = codec.reader(list[DeclaredMonth])(rows)
    if not {row.month for row in months} <= set(map(iso_month, months_of(content["year"]))):
        raise ValueError
    return months
