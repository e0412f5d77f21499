"""What the regulator sees: sealed submissions, across operators."""
