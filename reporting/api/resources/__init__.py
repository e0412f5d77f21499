"""What the API offers, one module a subject. Each lists its `OPERATIONS`."""
