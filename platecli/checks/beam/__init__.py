"""A stiffener with its effective plating as a continuous beam, under all the wheels that it carries."""
