"""Who changed what, when and why, and what it did to the cap."""
