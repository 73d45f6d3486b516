"""Figures, maps, sentences and the report, shared by the dashboard and the command line."""
