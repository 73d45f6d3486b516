"""A planner's work on a case: its draft, the sliders over it, Undo, and keeping it all on disk."""

from .draft import Draft, Limits, Request
from .undo import Workspace

__all__ = ["Draft", "Limits", "Request", "Workspace"]
