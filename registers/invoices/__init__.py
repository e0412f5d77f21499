"""The invoices issued, and their link to the register (Art. 10.1b)."""
