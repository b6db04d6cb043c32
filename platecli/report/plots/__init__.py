"""Drawings and charts by Matplotlib, which only they load."""
