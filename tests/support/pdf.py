"""What a PDF says."""

import io

from pypdf import PdfReader


def pdf_text(content):
    """On one line, wherever the lines and pages broke."""
    return " ".join(word for page in PdfReader(io.BytesIO(content)).pages for word in page.extract_text().split())
