"""The yearly rule sets, and each operator's own readings and declared values."""
