"""Optional e-mail about what should not wait for the next login."""
