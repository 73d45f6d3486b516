"""Analyses that hold a design fixed, and try it in other futures."""
