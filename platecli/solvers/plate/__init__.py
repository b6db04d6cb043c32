"""What holds for a flat plate whichever method solves it: buckling, large deflection and a held global stress."""
