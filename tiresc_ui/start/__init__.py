"""Starting on one's own network: a new case, suggested sites and road distances."""
