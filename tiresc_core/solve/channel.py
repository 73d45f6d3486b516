"""How a running job reports to its caller, and is told to stop."""

import json
import math
import pickle
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..terms import Result


class Standing(NamedTuple):
    """The best plan's value of the objective, its gap, and the bound that the gap comes from."""

    best: float | None = None
    gap: float | None = None
    bound: float = -math.inf  # on the objective that the solver minimises


@dataclass(frozen=True)
class Channel:
    """A temporary folder that both sides see. Unlike a pipe it works with any executor, and survives a killed worker.

    A worker on another machine finds no such folder: it reports nothing, and runs until it is done.
    """

    folder: str

    @cached_property  # it is looked for before every LP
    def _stop_file(self) -> Path:
        return Path(self.folder, "stop")

    def stop(self) -> None:
        self._stop_file.touch()

    def is_stopped(self) -> bool:
        return self._stop_file.exists()

    def report(self, standing: Standing) -> None:
        self._write("standing", json.dumps(standing).encode())

    def standing(self) -> Standing:
        try:
            return Standing(*json.loads(Path(self.folder, "standing").read_bytes()))
        except OSError:
            return Standing()

    def show(self, result: Result) -> None:
        self._write("plan", pickle.dumps(result))

    def new_result(self) -> Result | None:
        """The best plan so far, if it is new since the last call."""
        try:
            taken = Path(self.folder, "plan").replace(Path(self.folder, "seen"))
            return pickle.loads(taken.read_bytes())
        except OSError:
            return None

    def _write(self, name: str, data: bytes) -> None:
        """By way of a draft, so that the reader never sees half a file."""
        with suppress(OSError):
            draft = Path(self.folder, f"next {name}")
            draft.write_bytes(data)
            draft.replace(Path(self.folder, name))
