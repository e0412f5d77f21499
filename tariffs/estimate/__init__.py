"""The cap where a market value is missing, as a range, and the verdict on it. Nothing here enters the register."""
