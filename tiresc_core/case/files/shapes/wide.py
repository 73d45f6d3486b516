"""Headers that are names of the case: a column for each year, scenario, tire, material or town."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...catalogue import Field, Table
from ...spelling import fold
from ..units import is_unit
from .headers import heading, words_of
from .names import Known

_AXIS_WORDS = {"period": ("period", "year", "fy", "y"), "scenario": ("scenario",), "tire": ("tire", "tires")}
_LONGEST_NAME = 8  # words


class Spread(NamedTuple):
    """A column that holds one field for the rows with these keys."""

    keys: tuple[tuple[str, str], ...]  # column and name
    column: str
    unit: str


def value_column(spec: Table) -> str | None:
    """The field that a column holds if its header is only a name."""
    numbers = [f.name for f in spec.fields if f.kind == "number" and not f.key and (f.required or f.name == "km")]
    return numbers[0] if len(numbers) == 1 else None


class Axes:
    """The key columns that a header leaves out, and whose names may therefore head other columns."""

    def __init__(self, spec: Table, fields: Sequence[Field], known: Known) -> None:
        self._spec = spec
        self._names = {field.name: known.allowed(field) or {} for field in fields}
        self._by_words = {axis: {words_of(n): n for n in names.values()} for axis, names in self._names.items()}

    def holding(self, title: str) -> list[str]:
        return [axis for axis, names in self._names.items() if fold(title) in names]

    def _take(self, words: list[str], order: Sequence[str]) -> dict[str, str]:
        """Takes the names out of a header's words, the longest first."""
        keys: dict[str, str] = {}
        for size in range(min(len(words), _LONGEST_NAME), 0, -1):
            for axis in order:
                for start in range(len(words) - size + 1) if axis not in keys else ():
                    if name := self._by_words[axis].get(tuple(words[start : start + size])):
                        keys[axis] = name
                        del words[start : start + size]
                        break
        return keys

    def spread(self, title: str, order: Sequence[str]) -> Spread | None:
        """Such as "2027", "car 2027" or "price 2027 (EUR)"."""
        default = value_column(self._spec)
        if axes := self.holding(title):
            axis = min(axes, key=order.index)
            return Spread(((axis, self._names[axis][fold(title)]),), default, "") if default else None
        unit = ""
        if (parts := re.fullmatch(r"(.+?)[(\[]([^(\[]*)[)\]]", title[:200])) and is_unit(parts[2]):
            title, unit = parts[1], parts[2]
        words = list(words_of(title[:200]))
        keys = self._take(words, sorted(order, key=lambda axis: not set(_AXIS_WORDS.get(axis, ())) & set(words)))
        rest = " ".join(word for word in words if not any(word in _AXIS_WORDS.get(axis, ()) for axis in keys))
        named = heading(self._spec.name, " ".join(words)) or heading(self._spec.name, rest) if rest else None
        column, unit = (named.column, f"{named.unit} {unit}".strip()) if named else (None if rest else default, unit)
        if not keys or not column or self._spec.field(column).kind != "number":
            return None
        return Spread(tuple(sorted(keys.items())), column, f"{unit} %" if "%" in title else unit)

    def spreads(self, titles: Mapping[int, str]) -> dict[int, Spread]:
        """By position. Raises ValueError if the names could as well be of one kind as of another."""
        held = [self.holding(title) for title in titles.values()]
        votes = {axis: sum(axis in axes for axes in held) for axis in self._names}
        order = sorted(votes, key=lambda axis: -votes[axis])
        for title, axes in zip(titles.values(), held, strict=True):
            best = [axis for axis in axes if votes[axis] == max(votes[other] for other in axes)]
            if len(best) > 1 and value_column(self._spec):
                raise ValueError(f"'{title}' could be a {best[0]} or a {best[1]}; write '{best[0]} {title}', say")
        found = {position: self.spread(title, order) for position, title in titles.items()}
        return {position: spread for position, spread in found.items() if spread}
