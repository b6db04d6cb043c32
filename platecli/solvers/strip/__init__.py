"""The finite strip method: sine series along the deck, polynomials across its real cross-section."""
