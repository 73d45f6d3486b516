"""Streamlit glue: session state, shared widgets and running jobs with progress. Internal."""
