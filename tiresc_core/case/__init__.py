"""A case: its field catalogue, and reading, writing, checking and editing it."""
