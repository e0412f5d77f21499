"""What an operator tells its users: price sheets, and the notice that the safeguard applies (Art. 11.1)."""
