"""A cross girder: its web in plane stress, welded to the strips of the deck; and its resistances."""
