"""Consumption by supply point as it is shown: beside the registered heat, and behind each line of VS."""
