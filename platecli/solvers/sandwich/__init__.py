"""Web-core sandwich decks by the methods of Klostermann 2011."""
