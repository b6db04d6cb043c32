"""`plate.collapse` between bounds, and the hand mechanisms that `compare` sets beside them."""
