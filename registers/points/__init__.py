"""Supply points: what each consumed, month by month, and where it belongs."""
