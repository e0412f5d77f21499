"""Operators, networks, categories and the production mix."""
