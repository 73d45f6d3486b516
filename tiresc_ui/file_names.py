"""File names for what a page offers to download."""

from tiresc_core.case.rows import settings_in
from tiresc_core.views.file_names import file_name

from .session import session


def _case_name() -> str:
    return settings_in(session().tables).name or session().draft.title


def plan_name() -> str:
    """What the plan on show is called. One that is out of date cannot be named after the latest changes."""
    return session().draft.suggested_name if session().current else _case_name()


def case_file(what: str, suffix: str) -> str:
    """For a file about the open case."""
    return file_name(_case_name(), what=what, suffix=suffix)


def plan_file(what: str, suffix: str) -> str:
    """For a file about the plan on show."""
    return file_name(_case_name(), plan_name(), what, suffix=suffix)
