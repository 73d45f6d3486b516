"""Finding a table in a grid of cells, however it is laid out and whatever stands around it."""
