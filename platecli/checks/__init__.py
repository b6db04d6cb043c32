"""The dispatcher, and one module for each family of checks: case in, checks out."""
