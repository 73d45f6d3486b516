"""The search for the best design, and for the proof."""
