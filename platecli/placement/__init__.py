"""Where loads may stand, and the search for the worst place. A method is known here only as a function to maximise."""
