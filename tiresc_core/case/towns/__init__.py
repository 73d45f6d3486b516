"""Towns by name."""
