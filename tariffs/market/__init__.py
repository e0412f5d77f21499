"""Published gas, pellet, oil and tax values, and the territories that they apply to."""
