"""The checks of the joints: teeth, connections, bearings, and the stress at the ends of welds."""
