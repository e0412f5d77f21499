"""The method applied to the register: on request, and stored for the pages."""
