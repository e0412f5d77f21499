"""An auditor's working papers: each list as a workbook and as CSV."""
