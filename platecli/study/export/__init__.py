"""A case as a CalculiX model of quadratic bricks, so that another program can confirm the answer."""
