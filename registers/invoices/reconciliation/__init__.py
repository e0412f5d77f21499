"""Registered against invoiced heat and revenue."""
