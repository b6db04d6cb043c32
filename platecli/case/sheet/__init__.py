"""A spreadsheet, as CSV or a workbook: one case a row, with keys as headers."""
