"""Mechanics only: numbers and arrays in N and mm in, frozen dataclasses out."""
