"""Permanent set by the elastic-plastic shell model."""
