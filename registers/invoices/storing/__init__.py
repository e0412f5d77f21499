"""The jobs that bring invoices in, store them and have them allocated."""
