"""Art. 8.2: revenue over the cap, and its deduction from later caps."""
