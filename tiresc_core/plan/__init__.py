"""The immutable result of a solve, with its audit, tables, exports and store."""
