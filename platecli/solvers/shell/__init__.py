"""A prismatic deck as an elastic-plastic shell with large deflections, on B-splines."""
