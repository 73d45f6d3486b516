"""File names for what a page offers to download."""

from tiresc_core.views.file_names import file_name

from .session import session


def case_file(what: str, suffix: str) -> str:
    """For a file about the open case."""
    return file_name(session().name, what=what, suffix=suffix)


def plan_file(what: str, suffix: str) -> str:
    """For a file about the plan on show, which may be behind the sliders."""
    shown = session().outcome
    return file_name(session().name, shown.draft.plan_name if shown else "", what, suffix=suffix)
