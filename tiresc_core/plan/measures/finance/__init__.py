"""A plan's money: over time, by leg, by town, and against the books."""
