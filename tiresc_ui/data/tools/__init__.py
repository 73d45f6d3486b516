"""The forms that change many cells at once, or add and remove names."""
