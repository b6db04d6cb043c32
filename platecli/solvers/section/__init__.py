"""The properties of a profile on its own, as a thin-walled or a solid cross-section."""
