"""A case as a document: open in one tab, and kept in step with the library.

Each edit is written against the revision that it began from. A tab that has no edit of its own takes up what another
has written. If both have edited, the later one goes on in a copy, so neither is lost, and it is told.

Sliders are no part of the data. Each tab has its own, and the library only notes the last, for the next visit.
"""

import json
import logging
import threading
from contextlib import suppress
from dataclasses import replace

from ..case.rows import settings_in, with_column
from ..errors import CaseError, StoreError
from ..resources import BUNDLED_CASES
from .draft import Draft
from .library import ChangedElsewhereError, Entry, Library
from .undo import Workspace

log = logging.getLogger(__name__)


def _read(library: Library, case_id: str) -> tuple[Entry, Draft]:
    entry, text = library.read(case_id)
    try:
        return entry, Draft.from_json(text)
    except (CaseError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise StoreError(f"The case '{entry.name}' cannot be read, and was left as it is: {error}") from None


def _case_name(draft: Draft) -> str | None:
    return settings_in(draft.tables).name


class Document:
    def __init__(self, library: Library, draft: Draft, entry: Entry | None = None, *, is_new: bool = False) -> None:
        """With no `entry` it joins the library at its first edit or, if it `is_new`, at the first `sync`."""
        self.library = library
        self.workspace = Workspace(draft)
        self.entry = entry
        self.name = entry.name if entry else draft.title
        self.trouble = ""  # why the last change is not on disk
        self.news: list[str] = []  # what another tab did to it, until the planner has read that
        self._saved = None if is_new else draft.base
        self._name_setting = _case_name(draft)
        self._noted_visit: tuple[str, str] | None = None
        self._lock = threading.Lock()  # an abandoned run of a page can overlap with the next

    @classmethod
    def open(cls, library: Library, case_id: str, sliders: str | None = None) -> "Document":
        """A stored or a bundled case, with these sliders or else those of its last visit."""
        if case_id in BUNDLED_CASES:
            entry, draft = None, Draft.of_bundled(case_id)
        else:
            entry, draft = _read(library, case_id)
        try:
            sliders = sliders or library.last_sliders(case_id)
        except StoreError:
            log.warning("The sliders of the last visit cannot be read")  # a bundled case opens all the same
        return cls(library, draft.with_stored_sliders(sliders) if sliders else draft, entry)

    @property
    def id(self) -> str:
        """Empty for a case of the planner's own that is not in the library."""
        if self.entry:
            return self.entry.id
        return self.workspace.draft.bundled or ""

    @property
    def has_unsaved_edits(self) -> bool:
        return self._saved is None or not self.workspace.draft.has_same_edits(self._saved)

    def rename(self, name: str) -> None:
        """The name in the list follows the setting `name`, which reports and files show."""
        name = self._checked_name(name, but=self.id)
        tables = with_column(self.workspace.draft.tables, "settings", "value", {"name": name})
        self.workspace.edit(tables, f"Named the case {name}")
        if name != self.name:
            self.name, self._name_setting, self._saved = name, name, None
        self.sync()

    def copy(self, name: str) -> "Document":
        """A new document with the same data, sliders and results."""
        name = self._checked_name(name)
        twin = Document(self.library, replace(self.workspace.draft, title=name), is_new=True)
        twin.rename(name)
        if twin.trouble:
            raise StoreError(twin.trouble)
        self.library.copy_results(self.id, twin.id)
        return twin

    def _checked_name(self, name: str, but: str = "") -> str:
        name = " ".join(name.split())
        if not name:
            raise StoreError("A case needs a name.")
        taken = {entry.name for entry in self.library.entries() if entry.id != but}
        if name in taken or name in BUNDLED_CASES.values():
            raise StoreError(f"There is already a case '{name}'; choose another name.")
        return name

    def sync(self) -> None:
        """Writes what has changed here, or takes up what has changed elsewhere. A failure is left in `trouble`."""
        with self._lock:
            draft = self.workspace.draft
            try:
                if self.has_unsaved_edits:
                    self._save_edit(draft.base)
                elif self.entry:
                    self._follow_library(self.entry, draft)
                self._note_visit()
            except StoreError as error:
                if str(error) != self.trouble:
                    log.warning("The case was not saved: %s", error)
                self.trouble = str(error)
            else:
                self.trouble = ""

    def _save_edit(self, base: Draft) -> None:
        name = self.name
        if _case_name(base) != self._name_setting:
            name = _case_name(base) or name
        if self.entry is None:
            if self.id and self._saved is not None:  # the sliders go with the copy, and the example is as new again
                self.library.note_visit(self.id, base.sliders_json)
            entry = self.library.add(name, base.json)
        else:
            try:
                entry = self.library.replace(self.entry, name, base.json)
            except ChangedElsewhereError as clash:
                entry = self.library.add(name, base.json)
                self.news.append(f"{clash} So that neither change is lost, yours is kept as the case '{entry.name}'.")
        self._now_at(entry, base)

    def _follow_library(self, entry: Entry, draft: Draft) -> None:
        stored = self.library.entry(entry.id)
        if stored is None:
            self.entry = None
            self.news.append(f"'{self.name}' was deleted in another tab. It is saved again if you change it here.")
        elif stored.revision != entry.revision:
            stored, latest = _read(self.library, entry.id)
            # A new workspace, since Undo would otherwise write over the other tab's edit.
            self.workspace = Workspace(latest.with_stored_sliders(draft.sliders_json))
            self._now_at(stored, latest)
            self.news.append(f"'{self.name}' was changed in another tab, and is shown as it is now.")
        elif draft.base != self._saved:
            self.library.amend(entry, draft.base.json)
            self._saved = draft.base

    def _now_at(self, entry: Entry, base: Draft) -> None:
        self.entry, self.name, self._saved, self._name_setting = entry, entry.name, base, _case_name(base)

    def _note_visit(self) -> None:
        sliders = self.workspace.draft.sliders_json
        state = f"{self.id} {self.entry and self.entry.revision}", sliders
        if self.id and state != self._noted_visit:
            self.library.note_visit(self.id, sliders)
            self._noted_visit = state


def open_last(library: Library, *preferred: str) -> Document:
    """The first of the `preferred` cases that is still there, or else the last worked on, or else Iran."""
    news = []
    try:
        known = {entry.id for entry in library.entries()} | set(BUNDLED_CASES)
        candidates = [case_id for case_id in (*preferred, *library.last_visited()) if case_id in known]
    except StoreError:
        candidates = []  # the first `sync` meets the same fault, and shows it
    for case_id in dict.fromkeys(candidates):
        try:
            document = Document.open(library, case_id)
            break
        except StoreError as error:
            news.append(str(error))
    else:
        document = Document.open(library, "iran")
    document.news += news
    return document


def unedited_copy(library: Library, draft: Draft) -> str | None:
    """The id of a case in the list that is just this draft, so that opening a source twice does not list it twice."""
    wanted = json.loads(draft.json)
    for entry in library.entries():
        if entry.revision == 1 and entry.name.startswith(draft.title):
            with suppress(StoreError, ValueError):
                stored = json.loads(library.read(entry.id)[1])
                if all(stored.get(field) == wanted[field] for field in ("tables", "loaded_limits", "existing")):
                    return entry.id
    return None
