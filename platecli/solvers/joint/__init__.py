"""The joint scale: a fine shell model of the place where a stiffener passes a cross girder."""
