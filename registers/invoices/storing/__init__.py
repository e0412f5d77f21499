"""Invoices as facts of the ledger, and the jobs that bring them in."""
