"""A start on one's own network: a new case from a few facts, proposed sites, and road distances."""
