"""The validation suite: platecheck beside figures that it did not produce."""
