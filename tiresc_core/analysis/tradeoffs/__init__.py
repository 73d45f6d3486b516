"""Analyses of what one goal costs in another."""
