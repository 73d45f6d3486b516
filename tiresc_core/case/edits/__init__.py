"""Changing a case, and saying what changed."""
