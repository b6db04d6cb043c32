"""The checks that the finite strips provide."""
