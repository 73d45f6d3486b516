"""The editors of a case's tables and settings."""
