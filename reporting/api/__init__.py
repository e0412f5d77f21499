"""The REST API: the same operations and rights as the pages, for programs."""
