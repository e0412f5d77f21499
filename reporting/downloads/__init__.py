"""Hands over a year in the format asked for: its register, its audit bundle or its return."""
