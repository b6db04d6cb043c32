"""A stiffener with its plating as a continuous beam: its loads, its resistances and its shakedown."""
