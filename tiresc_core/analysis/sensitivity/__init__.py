"""Analyses that vary an input, and see what the plan does."""
