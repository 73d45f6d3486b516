"""The PowerPoint deck. Its text, tables, charts and map are all native, so each can be edited there."""

from .deck import render_slides

__all__ = ["render_slides"]
