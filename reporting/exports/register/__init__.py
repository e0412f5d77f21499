"""The register of Art. 9 as linked tables, laid out once for the workbook, the PDF and the CSV file."""
