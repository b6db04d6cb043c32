"""A spreadsheet saved as CSV: one case a row, with keys as headers."""
