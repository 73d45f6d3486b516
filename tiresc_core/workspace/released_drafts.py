"""The unsaved edits that earlier releases left in the folder `drafts`, which join the list of cases.

Each file belonged to a browser tab, and has a draft on each line. A tab wrote a new file at every refresh, so most
lines repeat an earlier state of another. The files themselves are left as they are.
"""

import json
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from .library import Adoptee, Library

log = logging.getLogger(__name__)


class _Found(NamedTuple):
    case: Adoptee
    fields: dict[str, Any]

    def is_earlier_state_of(self, other: "_Found") -> bool:
        """Whether `other` holds all of this draft, so that taking its last changes back would give this one."""
        if self.fields["loaded"] != other.fields["loaded"] or self.case.name != other.case.name:
            return False
        if "steps" not in self.fields:
            return self.fields["tables"] == other.fields["tables"]
        steps = self.fields["steps"]
        return other.fields.get("steps", [])[: len(steps)] == steps


def _drafts_in(file: Path) -> Iterator[_Found]:
    """A bundled case with no edit is left out, since the list has it anyway."""
    for line in file.read_bytes().splitlines():
        try:
            fields = json.loads(line)
            is_unedited = fields["tables"] == fields["loaded"]
            if not (fields["bundled"] and is_unedited):
                yield _Found(Adoptee(str(fields["title"]), line.decode(), file.stat().st_mtime), fields)
        except (ValueError, LookupError, TypeError):
            log.warning("A line of %s is not a whole draft, and was passed over", file)


def adopt_released_drafts(library: Library) -> None:
    known = library.adopted_files()
    read_files: list[str] = []
    found: list[_Found] = []
    for file in library.folder.glob("drafts/*.jsonl"):
        if file.name in known:
            continue
        try:
            found += _drafts_in(file)
            read_files.append(file.name)
        except OSError as error:
            log.warning("%s cannot be read: %s", file, error.strerror)
    kept: list[_Found] = []
    for draft in sorted(found, key=lambda draft: draft.case.changed_at, reverse=True):
        if not any(draft.is_earlier_state_of(later) for later in kept):
            kept.append(draft)
    if read_files:
        library.adopt(read_files, [draft.case for draft in kept])
