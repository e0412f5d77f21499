"""Which stored files belong to a register, and how long its records must be kept."""
