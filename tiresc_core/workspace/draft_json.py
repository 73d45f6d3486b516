"""A draft as one JSON document: the stored form of a case in the library.

| Version | Written by | Differs in |
|---|---|---|
| 1 | the first release, with no `version` | no steps and no warnings, and fewer settings |
| 2 | the second release, with no `version` | one set of held levels for each measure of satisfaction; no overlay |
| 3 | this one | |

Tables and steps name their columns, so a column that is added later needs no new version.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from ..case.case import Case, build_case, file_warnings_of, network_of, tables_of
from ..case.catalogue import Tables
from ..case.files.documents import tables_from_json, tables_to_json
from ..case.goals import Levels
from ..case.history.steps import Step
from ..case.stale_goal_levels import Network
from ..case.stored_warnings import warnings_from_json, warnings_to_json
from ..errors import StoreError
from . import overlay
from .held_levels import HeldLevels

DRAFT_VERSION = 3


def write(fields: Mapping[str, Any]) -> str:
    """Takes the fields of a `Draft`, by name."""
    loaded = fields["loaded"]
    converted = {
        "version": DRAFT_VERSION,
        "loaded": tables_to_json(tables_of(loaded)),
        "warnings": warnings_to_json(file_warnings_of(loaded)),
        "tables": tables_to_json(fields["tables"]),
        "held": [(one.levels, one.measure, one.network, one.is_proven) for one in fields["held"] if one.is_whole],
        "overlay": overlay.to_json(fields["overlay"]),
    }
    return json.dumps({**fields, **converted})


def read(text: str) -> tuple[dict[str, Any], Tables | None]:
    """The fields of a `Draft` and, from version 1, the edited tables that no step leads to yet."""
    stored = json.loads(text)
    version = stored.get("version", 2 if "steps" in stored else 1)
    if version > DRAFT_VERSION:
        raise StoreError(f"The case '{stored['title']}' was saved by a newer TireSC; upgrade to open it.")
    loaded = build_case(tables_from_json(stored["loaded"]), warnings_from_json(stored.get("warnings", ())))
    tables = tables_from_json(stored["tables"])
    settings_added_since: dict[str, Any] = dict(tables_of(loaded)["settings"])
    tables["settings"] = tuple((settings_added_since | dict(tables["settings"])).items())
    levels_for = _network(stored["levels_for"]) if stored.get("levels_for") else None
    fields = {
        "title": stored["title"],
        "loaded": loaded,
        "tables": tables_of(loaded) if version == 1 else tables,
        "steps": tuple(map(_step, stored.get("steps", ()))),
        "overlay": overlay.from_json(stored.get("overlay", ())),
        "limits": read_limits(stored["limits"]),
        "loaded_limits": read_limits(stored["loaded_limits"]),
        "bundled": stored["bundled"],
        "existing": tuple(stored["existing"]),
        "renamed": stored["renamed"],
        "held": _held(stored["held"]) if version >= 3 else _held_before_3(stored, loaded, levels_for),
        "levels_for": levels_for,
        "levels_news": stored.get("levels_news", ""),
    }
    return fields, (tables if version == 1 else None)


def read_limits(stored: Sequence[float | None] | None) -> tuple[float | None, float | None] | None:
    if stored is None:
        return None
    satisfaction, distance = (None if limit is None else float(limit) for limit in stored)
    return satisfaction, distance


def _step(stored: Sequence[Any]) -> Step:
    kind, arguments, text, replaces, warnings = stored
    return Step(kind, arguments, text, replaces, tuple(warnings))


def _network(stored: Sequence[Any]) -> Network:
    towns, sites, *volumes = stored
    return Network(tuple(towns), tuple(sites), *volumes)


def _levels(stored: Mapping[str, Sequence[float]]) -> Levels:
    return {goal: (best, worst) for goal, (best, worst) in stored.items()}


def _held(stored: Sequence[Any]) -> tuple[HeldLevels, ...]:
    return tuple(
        HeldLevels(_levels(levels), measure, _network(network), is_proven)
        for levels, measure, network, is_proven in stored
    )


def _held_before_3(stored: Mapping[str, Any], loaded: Case, levels_for: Network | None) -> tuple[HeldLevels, ...]:
    network, rough = levels_for or network_of(loaded), stored.get("rough", ())
    return tuple(
        HeldLevels(_levels(levels), measure, network, is_proven=levels not in rough)
        for measure, levels in stored["held"].items()
    )
