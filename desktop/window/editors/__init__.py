"""Spreadsheet-like editors, built from the same description of the tables as the workbook."""
