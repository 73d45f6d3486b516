"""The coordinates of a case's towns."""

from ..checks.parse import Parsed


def locate(parsed: Parsed) -> None:
    """Reports each town that has no coordinates."""
    for index, (_, *coordinates) in enumerate(parsed.tables["places"]):
        for column, value in zip(("latitude", "longitude"), coordinates, strict=True):
            if value is None and ("places", index, column) not in parsed.unread:
                parsed.error("places", index, column, None, "it is blank; enter a number")
