"""Web-core decks by methods that can be followed by hand."""
