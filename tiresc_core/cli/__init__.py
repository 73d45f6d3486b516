"""The `tiresc` command: its parser, its commands and the terminal's output."""

from .run import main

__all__ = ["main"]
