"""Formulas of standards and rules: a module for each, and a pure function for each clause.

The equation that a report prints stands beside its function. The figures were read in secondary sources.
"""
