"""The matches of earlier imports, so that next month's export needs none of them again.

They are kept by the export's headers, in the data folder. They are a convenience: a file that is missing, damaged or
cannot be written costs a few clicks, and no import fails for it.
"""

import hashlib
import json
import logging
from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import StoreError
from ...files import write_whole
from ...resources import user_folder
from ..catalogue import TABLES
from ..files.cells import Sheet, text_of
from ..files.numbers import rough_value
from ..files.shapes.blocks import HEADER_SEARCH_ROWS
from ..lists.records import Answers
from ..spelling import fold

log = logging.getLogger(__name__)

# These belong to one file, not to its kind: next month's has other dates, and the same report may be run for trucks.
_FORGOTTEN = {"sheet": None, "year": None, "per": None, "tire": None, "flow": None, "subtotals": None}
# A header as short as "Town, Qty" heads unrelated lists too, and these would scale their numbers unasked.
_ONLY_FOR_A_LONG_HEADER = {"unit": None, "scale": None, "decimal": None, "dates": None, "commas": None}
_LONG_HEADER = 4  # columns


class Memory(NamedTuple):
    table: str
    answers: Answers


def _header(sheet: Sheet) -> Sequence[str]:
    """The widest of the first rows that hold no number. Cells that were pasted without a header have none."""
    rows = ([text for text in map(text_of, row) if text] for row in sheet.rows[:HEADER_SEARCH_ROWS])
    worded = [row for row in rows if len(row) > 1 and all(rough_value(text) is None or len(text) == 4 for text in row)]
    return max(worded, key=len, default=())


def _file(sheet: Sheet) -> Path | None:
    header = "\n".join(map(fold, _header(sheet)))
    digest = hashlib.sha256(header.encode(errors="replace")).hexdigest()[:24]
    return user_folder() / "imports" / f"{digest}.json" if header else None


def remember(sheet: Sheet, table: str, answers: Answers) -> None:
    path = _file(sheet)
    if path is None:
        return
    kept = asdict(answers) | _FORGOTTEN | {"period_length": None}  # that is the case's
    if len(_header(sheet)) < _LONG_HEADER:
        kept |= _ONLY_FOR_A_LONG_HEADER
    document = {"table": table, "answers": kept}
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, json.dumps(document, indent=1).encode())
    except (OSError, StoreError) as error:
        log.warning("The matches could not be remembered: %s", error)


def recall(sheet: Sheet) -> Memory | None:
    """What a table with these headers was taken for last time."""
    path = _file(sheet)
    if path is None or not path.is_file():
        return None
    try:
        document = json.loads(path.read_bytes())
        stored = document["answers"]
        answers = Answers(**{field.name: stored[field.name] for field in fields(Answers) if field.name in stored})
        return Memory(TABLES[document["table"]].name, answers)
    except (OSError, ValueError, KeyError, TypeError) as error:
        log.warning("The matches in %s cannot be read: %s", path, error)
        return None


def with_recalled(answers: Answers, recalled: Answers) -> Answers:
    """What the planner says now comes first."""
    merged: dict[str, Any] = {}
    for name, earlier in asdict(recalled).items():
        now = getattr(answers, name)
        merged[name] = earlier | dict(now) if isinstance(earlier, dict) else now or earlier
    return replace(answers, **merged)
