"""The quantities that supply points give to contracts: their sums by cell, and where they count."""
