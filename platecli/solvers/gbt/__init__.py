"""Generalised beam theory: R. Schardt, Verallgemeinerte Technische Biegetheorie (1989), chapter 5."""
