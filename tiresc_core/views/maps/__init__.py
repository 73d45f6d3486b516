"""The maps: what they show, and the page that shows it with no internet."""
