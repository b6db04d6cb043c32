"""The most that a deck may carry of one load."""
