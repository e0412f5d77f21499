"""Append-only facts, and the hash chains that cover them."""
