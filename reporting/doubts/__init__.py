"""A year's open doubts: the page that lists and confirms them, and where each is corrected."""
