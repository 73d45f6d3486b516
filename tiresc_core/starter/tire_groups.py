"""The tire groups of a new case: their shares of the sales, and the typical tire that each takes its values from."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..case.lists import products
from ..words import listing, percent, short
from . import typical


class TireKind(NamedTuple):
    """A tire that is not in the typical tables takes the values of one that is, in proportion to its mass."""

    name: str
    like: str
    mass_kg: float

    @property
    def scale(self) -> float:
        return self.mass_kg / typical.MASS_KG[self.like]


_CAR = TireKind("car", "car", typical.MASS_KG["car"])
_KINDS = {
    kind.name: kind
    for kind in (
        TireKind("van", "car", 12),
        TireKind("motorcycle", "car", 4),
        TireKind("truck", "truck", typical.MASS_KG["truck"]),
        TireKind("bus", "truck", typical.MASS_KG["truck"]),
        TireKind("farm", "truck", 75),
        TireKind("off-road", "truck", 150),
    )
}


class TireGroup(NamedTuple):
    name: str
    share: float  # of the tires whose group is not given town by town
    kind: TireKind


def kind_of(name: str) -> TireKind:
    """A name that says nothing is taken for car tires."""
    return _KINDS.get(products.kind_of(name) or "car", _CAR)


def groups_with(shares: Mapping[str, float]) -> list[TireGroup]:
    """The shares are scaled to a sum of 1."""
    total = sum(shares.values())
    return [TireGroup(name.strip(), share / total, kind_of(name)) for name, share in shares.items()]


def car_and_truck(truck_share: float | None) -> list[TireGroup]:
    share = typical.TRUCK_SHARE if truck_share is None else truck_share
    return groups_with({"car": 1 - share, "truck": share})


def mean_mass_kg(groups: Iterable[TireGroup]) -> float:
    return sum(group.share * group.kind.mass_kg for group in groups)


def _group_in_words(group: TireGroup) -> str:
    kind = f"{short(group.kind.mass_kg)} kg"
    if group.name.casefold() != group.kind.name:
        kind = f"as {group.kind.name} tires of {kind}"
    return f"{group.name} {percent(group.share)} ({kind})"


def groups_sentence(groups: Iterable[TireGroup]) -> str:
    return f"Tire groups: {listing(map(_group_in_words, groups), 20)}."
