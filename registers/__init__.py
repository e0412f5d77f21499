"""What happened: operators, roles, networks, volumes, invoices, documents and the ledger."""

from registers.former_names import finder

finder.install()
