"""Starting the dashboard. Every command imports this module, so its slow imports wait until they are needed."""

import argparse
import gc
import os

from ..resources import BUNDLED_CASES, DATA, ROOT

START_CASE = "TIRESC_START_CASE"  # the environment variable that hands the id of --case to the pages


def add_dashboard_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--case",
        dest="start_case",
        metavar="CASE",
        help="open the dashboard on a file, a folder or a bundled case; a file is copied, and never written to",
    )
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501, or the next free one)")
    parser.add_argument("--no-browser", action="store_true", help="start the dashboard without opening a browser")


def _listed(source: str) -> str:
    """The id under which the list of cases has this one, once it is read and checked."""
    from ..case.files.reading import load_case
    from ..workspace import Draft
    from ..workspace.document import unedited_copy
    from ..workspace.library import Library

    case = load_case(source)
    for name in BUNDLED_CASES:
        if source.casefold() == name and case == load_case(DATA / name):  # a folder may have that name too
            return name
    library, draft = Library(), Draft.of(case)
    return unedited_copy(library, draft) or library.add(draft.title, draft.json).id


def dashboard(arguments: argparse.Namespace) -> None:
    if arguments.start_case is not None:
        os.environ[START_CASE] = _listed(arguments.start_case)

    from streamlit.web import cli as streamlit  # only this launcher in the core knows of Streamlit

    flags = []
    if arguments.port is not None:
        flags.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        flags.append("--server.headless=true")
    gc.set_threshold(20_000)  # at the default, a tenth of the server's time goes to collections that find little
    streamlit.main(["run", str(ROOT / "app.py"), *flags], standalone_mode=False)
