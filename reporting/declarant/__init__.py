"""Where the operator has its seat, and who signs its return."""
