"""Keeps bytes by their SHA-256, in a folder or in an object store. It knows nothing of the register."""
