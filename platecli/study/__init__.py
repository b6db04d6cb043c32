"""Work that is made of runs."""
