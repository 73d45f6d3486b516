"""Finds the best design of a matrix, and proves how good it is. It starts in `method.py`; see docs/search.md."""
