"""The names of the files that TireSC hands out."""

import re
from datetime import date

_FORBIDDEN = re.compile(r'[\\/:*?"<>|\s\x00-\x1f]+')  # by Windows, the strictest of the systems
_MOST_BYTES = 70  # for each part: most file systems allow a name 255


def _usable(part: str) -> str:
    tidy = _FORBIDDEN.sub(" ", part).strip(" .")
    return tidy.encode()[:_MOST_BYTES].decode(errors="ignore").strip()


def file_name(case: str, plan: str = "", what: str = "", *, suffix: str) -> str:
    """Such as "Spain - Freight +20% - slides - 2030-05-31.pptx". A plan named like its case is said once."""
    plan = re.sub(rf"^{re.escape(case)}(?:$|[:,] )", "", plan)
    parts = [_usable(part) for part in (case, plan, what, date.today().isoformat())]
    return " - ".join(filter(None, parts)) + suffix
