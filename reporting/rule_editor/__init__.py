"""The live editor of a rule set's own formulas."""
