"""Values as planners know them, by mass, and as a case keeps them, by the tire."""

from ..catalogue import Tables
from ..rows import records


def tidy(value: float) -> float:
    """Without the noise that arithmetic leaves in the last digits."""
    return float(f"{value:.12g}")


def per_tire(per_tonne: float, mass_kg: float) -> float:
    """A rate per tonne-km as one per tire-km, or a share of the mass (0.75) as a yield in tonnes per tire."""
    return tidy(per_tonne * mass_kg / 1000)


def per_tonne(per_tire: float, mass_kg: float) -> float:
    """The reverse of `per_tire`."""
    return tidy(per_tire * 1000 / mass_kg)


def masses(tables: Tables) -> dict[str, float]:
    """The kg of each tire that has one mass, above 0, in all of its rows."""
    found: dict[str, set[float | None]] = {}
    for row in records(tables, "tires"):
        found.setdefault(row["tire"], set()).add(row["mass_kg"])
    return {tire: mass for tire, (mass, *others) in found.items() if mass and not others}
