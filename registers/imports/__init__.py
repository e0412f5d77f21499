"""Reads tables as users save them: CSV, XLSX, XLS and ODS."""
