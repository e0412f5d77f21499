"""Opening an operator's register, and the pages that keep its master data."""
