"""The lightest design that passes."""
