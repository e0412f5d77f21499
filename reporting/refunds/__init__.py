"""Giving an excess back to the supply points: the shares, the recorded plan, and the credit notes that settle it."""
