"""The dashboard's entry: `streamlit run app.py`, or `tiresc`."""

from tiresc_ui import shell

shell.run()
