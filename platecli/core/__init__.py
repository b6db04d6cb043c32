"""Names, geometry and result types that every layer shares. Standard library only."""
