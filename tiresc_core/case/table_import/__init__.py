"""Bring my table: one table of the planner's own, matched, previewed and put into the open case."""
