"""Imports any mix of files: the tables of the method, ARERA’s own files, the preview and its pages."""
