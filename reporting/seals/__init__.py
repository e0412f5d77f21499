"""The versions of a year's submission that have been sealed and filed."""
