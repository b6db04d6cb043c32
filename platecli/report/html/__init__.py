"""The calculation report: one self-contained page."""
