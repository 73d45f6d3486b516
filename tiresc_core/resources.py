"""Where the files that ship with TireSC, and the user's own, are kept."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries app.py, pages/ and data/ in bundle/; a checkout has them at its top.
ROOT = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parent
DATA = ROOT / "data"
BUNDLED_CASES = {"iran": "Iran", "iran-paper": "Iran, as published in 2018", "spain": "Spain"}


def user_folder() -> Path:
    """The folder of saved plans and unsaved edits."""
    chosen = os.environ.get("TIRESC_DATA_DIR")
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("TireSC", appauthor=False)
