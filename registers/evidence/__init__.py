"""Attaching documents to values and years, listing them and serving them."""
