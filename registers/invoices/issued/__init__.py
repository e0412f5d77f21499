"""What was issued, as facts of the ledger: invoices, the notices about them, and people's decisions."""
