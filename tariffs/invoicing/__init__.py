"""Where invoices meet contracts: a line as a contract's charge, and invoiced quantities as its drivers."""
