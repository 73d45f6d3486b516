"""The `tiresc` command: its parser, its commands and the terminal's output."""

from .entry import main

__all__ = ["main"]
