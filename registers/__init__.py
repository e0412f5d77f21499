"""What happened: operators, roles, networks, volumes, invoices, documents and the ledger."""
