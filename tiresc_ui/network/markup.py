"""The little HTML that the list and the card beside the map share."""

import html

from tiresc_core.words import ltr


def text(words: str) -> str:
    """Keeps a user's words from being read as markup, in an element or an attribute."""
    return html.escape(ltr(words))


def paragraph(words: str) -> str:
    return f"<p>{text(words)}</p>"


def folded(summary: str, body: str, look: str) -> str:
    """`body` is HTML already, and shows on a click."""
    return f'<details class="{look}"><summary>{text(summary)}</summary>{body}</details>'
