"""The earlier name of `issued.lookups`."""

from registers.invoices.issued.lookups import having

__all__ = ["having"]
