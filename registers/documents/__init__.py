"""Evidence, stored by its SHA-256."""
