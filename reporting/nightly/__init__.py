"""The verification that runs by itself once a day."""
