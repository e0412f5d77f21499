"""What the editors of contracts and of rule sets share."""
