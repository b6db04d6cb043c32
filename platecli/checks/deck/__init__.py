"""The checks that the deck scale provides, and what it tells the other methods."""
