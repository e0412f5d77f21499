"""The annual submission of Art. 11.2: closing a year, sealing it, and what changed since."""
