"""The workbook formats, read in a process of their own. Only `launch` imports Django."""
