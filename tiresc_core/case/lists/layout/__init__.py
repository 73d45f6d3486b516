"""Finding the list in a sheet: its cells, its header, what each column holds, and which rows are totals."""
