"""Wide tables, whose headers are names of the case: a column for each year, scenario, tire, material or town."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...catalogue import Field, Table
from ...spelling import fold
from ..units import is_unit
from .headers import heading, words_of
from .known_names import KnownNames

_AXIS_WORDS = {"period": {"period", "year", "fy", "y"}, "scenario": {"scenario"}, "tire": {"tire", "tires"}}
_UNIT_AT_THE_END = re.compile(r"(.+?)[(\[]([^(\[]*)[)\]]")
_LONGEST_NAME = 8  # words
_LONGEST_HEADER = 200


class WideColumn(NamedTuple):
    """It holds one field for the rows with these keys."""

    keys: tuple[tuple[str, str], ...]  # each a key column and a name
    column: str
    unit: str


def value_column(spec: Table) -> str | None:
    """The field that a column holds if its header is only a name: the table's one required number."""
    numbers = [field for field in spec.fields if field.kind == "number" and not field.key]
    required = [field.name for field in numbers if field.required or field.name == "km"]
    return required[0] if len(required) == 1 else None


class Axes:
    """The key columns that a header leaves out, and whose names may therefore head other columns."""

    def __init__(self, spec: Table, fields: Sequence[Field], known: KnownNames) -> None:
        self._spec = spec
        self._names = {field.name: _names_of(field, known) for field in fields}
        self._by_words = {
            axis: {words_of(name): name for name in names.values()} for axis, names in self._names.items()
        }

    def wide_columns(self, titles: Mapping[int, str]) -> dict[int, WideColumn]:
        """By position. Raises ValueError if the names could as well be of one kind as of another.

        A name such as 1 may be a period and a scenario. It is then of the axis that has more of the headers.
        """
        axes_by_title = {title: self._axes_with(title) for title in titles.values()}
        votes = {axis: sum(axis in axes_by_title[title] for title in titles.values()) for axis in self._names}
        for title, axes in axes_by_title.items():
            best = [axis for axis in axes if votes[axis] == max(votes[other] for other in axes)]
            if len(best) > 1 and value_column(self._spec):
                raise ValueError(f"'{title}' could be a {best[0]} or a {best[1]}; write '{best[0]} {title}', say")
        order = sorted(votes, key=lambda axis: -votes[axis])
        found = {position: self._wide_column(title, order) for position, title in titles.items()}
        return {position: column for position, column in found.items() if column}

    def _axes_with(self, title: str) -> list[str]:
        return [axis for axis, names in self._names.items() if fold(title) in names]

    def _take_names(self, words: list[str], order: Sequence[str]) -> dict[str, str]:
        """Takes one name of each axis out of a header's words, the longest names first."""
        keys: dict[str, str] = {}
        for size in range(min(len(words), _LONGEST_NAME), 0, -1):
            for axis in (axis for axis in order if axis not in keys):
                for start in range(len(words) - size + 1):
                    if name := self._by_words[axis].get(tuple(words[start : start + size])):
                        keys[axis] = name
                        del words[start : start + size]
                        break
        return keys

    def _wide_column(self, title: str, order: Sequence[str]) -> WideColumn | None:
        """Of a header such as "2027", "car 2027" or "price 2027 (EUR)"."""
        column, unit = value_column(self._spec), ""
        if axes := self._axes_with(title):
            axis = min(axes, key=order.index)
            return WideColumn(((axis, self._names[axis][fold(title)]),), column, "") if column else None

        title = title[:_LONGEST_HEADER]
        if (parts := _UNIT_AT_THE_END.fullmatch(title)) and is_unit(parts[2]):
            title, unit = parts.groups()
        words = list(words_of(title))
        announced_first = sorted(order, key=lambda axis: _AXIS_WORDS.get(axis, set()).isdisjoint(words))
        keys = self._take_names(words, announced_first)
        announcing = {word for axis in keys for word in _AXIS_WORDS.get(axis, ())}
        if rest := " ".join(word for word in words if word not in announcing):
            named = heading(self._spec.name, " ".join(words)) or heading(self._spec.name, rest)
            if named is None:
                return None
            column, unit = named.column, f"{named.unit} {unit}".strip()
        if not keys or not column or self._spec.field(column).kind != "number":
            return None
        if "%" in title:
            unit += " %"
        return WideColumn(tuple(sorted(keys.items())), column, unit)


def can_be_an_axis(field: Field) -> bool:
    return field.key and (field.refers is not None or field.name in ("flow", "product"))


def _names_of(field: Field, known: KnownNames) -> Mapping[str, str]:
    """By their folded form."""
    if field.name == "product":
        return known.names.get("tires", {}) | known.names.get("materials", {})
    return known.allowed(field) or {choice: choice for choice in field.choices}
