"""The search for a case whose linear programs take seconds: a good plan first, and then the proof."""
