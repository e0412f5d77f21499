"""The operator's rules: whose line it is, and what it is for."""
