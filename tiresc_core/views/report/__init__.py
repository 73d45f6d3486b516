"""The HTML hand-out."""
