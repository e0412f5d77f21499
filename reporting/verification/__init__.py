"""Checking a register without trusting it: the audit bundle and `verify`."""
