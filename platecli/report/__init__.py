"""Results as text for people and for programs. Computes nothing."""
