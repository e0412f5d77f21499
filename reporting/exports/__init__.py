"""The register of a year as a file."""
