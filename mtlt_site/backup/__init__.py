"""The database and the documents as one archive, and back."""
