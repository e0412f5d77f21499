"""Whose an invoice is. The members of a VAT group share its number, and only the tax code tells them apart."""

from typing import NamedTuple, Self

from registers.invoices.issued.models import Invoice
from registers.masterdata.models import OperatorProfile


class Sellers(NamedTuple):
    """What the operator's profiles say, in any month: a group is joined and left, and the invoices stay."""

    tax_codes: frozenset[str] = frozenset()
    groups: frozenset[str] = frozenset()

    @classmethod
    def of(cls, operator: str) -> Self:
        rows = OperatorProfile.objects.current(operator).values_list("tax_code", "vat_group")
        return cls(
            frozenset(code for code, _group in rows if code), frozenset(f"IT{vat}" for _code, vat in rows if vat)
        )

    def owns(self, row: Invoice) -> bool | None:
        """None for a document of the group that does not tell."""
        if row.seller == f"IT{row.operator_id}" and row.seller not in self.groups:
            return True
        if not (self.tax_codes or row.seller in self.groups):
            return False
        code = row.document.seller_tax_code.upper()
        if code in self.tax_codes or code == row.operator_id or row.format == "table":
            return True
        return None if row.seller in self.groups and not (code and self.tax_codes) else False

    def name(self, row: Invoice) -> str:
        """The same for the documents of one seller, under whichever number it invoices."""
        return "" if self.owns(row) is not False else f"{row.seller} {row.document.seller_tax_code}"


ALONE = Sellers()
