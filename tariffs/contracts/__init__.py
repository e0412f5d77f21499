"""The contracts in force before regulation, for the safeguard clause (Art. 7)."""
