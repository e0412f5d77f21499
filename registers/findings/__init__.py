"""What an auditor finds, and what the operator answers."""
