"""The deck scale: a coarse flat-shell model of plate, stiffeners and girders both ways, on their real supports."""
