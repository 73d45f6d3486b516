"""Typical values for a new case, in euros. Most follow the Spain case, whose sources docs/spain.md lists.

The costs of warehouses are assumed.
"""

from typing import NamedTuple

from ..case.catalogue import TABLES
from ..case.rows import Record, to_rows


def _table(table: str, columns: str, *rows: tuple[object, ...]) -> list[Record]:
    named = [dict(zip(columns.split(), row, strict=True)) for row in rows]
    return [dict(zip(TABLES[table].columns, row, strict=True)) for row in to_rows(table, named)]


# fmt: off
VALUES = {
    "scenarios": _table(
        "scenarios", "scenario probability tire_demand_factor material_price_factor",
        ("low", 0.25, 0.9, 0.8),
        ("middle", 0.5, 1, 1),
        ("high", 0.25, 1.1, 1.2),
    ),
    "tires": _table(
        "tires",
        "tire mass_kg price production_cost holding_cost backorder_cost "
        "supply_freight delivery_freight return_freight pickup_cost pickup_freight scheme_fee",
        ("car", 7.6, 70, 52, 3, 10, 0.0012, 0.0035, 0.0009, 0.35, 0.0025, 1.64),
        ("truck", 45, 320, 250, 14, 45, 0.0065, 0.019, 0.005, 2.1, 0.015, 5.88),
    ),
    "materials": _table(
        "materials", "material price freight",
        ("crumb rubber", 260, 0.08),
        ("steel", 160, 0.08),
        ("pyrolysis oil", 520, 0.08),
        ("carbon black", 750, 0.08),
        ("second-hand tires", 1100, 0.2),
        ("retreaded tires", 3000, 0.2),
    ),
    "routes": _table(
        "routes", "route tire counts_as cost max_share co2_avoided fuel_share",
        ("resale", "car", "reuse", 4, 0.1, 10, None),
        ("retreading", "truck", "reuse", 105, 0.35, 60, None),
        ("granulation", "car", "material", 0.8, None, 5.9, None),
        ("granulation", "truck", "material", 4.7, None, 35, None),
        ("pyrolysis", "car", "material", 1.3, None, 5.3, 0.54),
        ("pyrolysis", "truck", "material", 7.7, None, 31.6, 0.54),
        ("contract recycling", "car", "material", 0.7, None, 5.9, None),
        ("contract recycling", "truck", "material", 4.1, None, 35, None),
        ("cement kiln", "car", "energy", 0.15, None, 3, None),
        ("cement kiln", "truck", "energy", 0.9, None, 17.8, None),
    ),
    "yields": _table(
        "yields", "route tire material tonnes",
        ("resale", "car", "second-hand tires", 0.0076),
        ("retreading", "truck", "retreaded tires", 0.05),
        ("granulation", "car", "crumb rubber", 0.0057),
        ("granulation", "car", "steel", 0.00114),
        ("granulation", "truck", "crumb rubber", 0.03375),
        ("granulation", "truck", "steel", 0.00675),
        ("pyrolysis", "car", "pyrolysis oil", 0.00304),
        ("pyrolysis", "car", "carbon black", 0.002432),
        ("pyrolysis", "car", "steel", 0.001064),
        ("pyrolysis", "truck", "pyrolysis oil", 0.018),
        ("pyrolysis", "truck", "carbon black", 0.0144),
        ("pyrolysis", "truck", "steel", 0.0063),
    ),
}
# Costs for each tire sold in a year. With all three on, every used tire can come back.
OPTIONS = _table(
    "crm_options", "option description cost running_cost influence free_tire",
    ("Free tire", "A free tire for every β returned", None, None, 0.15, "yes"),
    ("Garage app", "Garages book a pick-up online", 0.08, 0.016, 0.15, None),
    ("Fleet contracts", "Fleets return their tires under contract", 0.014, 0.038, 0.1, None),
)
# fmt: on
MASS_KG: dict[str, float] = {tire["tire"]: tire["mass_kg"] for tire in VALUES["tires"]}
PER_TIRE = {  # the columns that grow with a tire's mass
    "tires": [field.name for field in TABLES["tires"].fields if field.kind == "number"],
    "routes": ["cost", "co2_avoided"],
    "yields": ["tonnes"],
}
SETTINGS = {
    "beta": 80,
    "base_return_rate": 0.65,
    "operations": "adaptive",
    "discount_rate": 0.07,
    "freight_co2": 0.102,
    "collection_co2": 0.25,
}
WEIGHTS = {"profit": 0.6, "satisfaction": 0.3, "distance": 0.1}
TRUCK_SHARE = 0.08
COLLECTION_TARGET = 0.75
FINE = 400  # per tonne short of that target, where distances are short
FORWARD_HANDLING = 0.5  # for each tire that a warehouse delivers
CLOSING_COST_IN_YEARS_OF_RENT = 0.5  # notice, severance and the move
OPENING_COST_IN_YEARS_OF_RENT = 1  # racks and fitting out
WAREHOUSE_LIFE = 15
_WAREHOUSE_RENT, _WAREHOUSE_TIRES = 700_000, 1_400_000  # both for a year, at a usual size
_MOST_RENT_PER_TIRE = 2
_ECONOMY_OF_SCALE = 0.7


def _size_factor(ratio: float) -> float:
    """Half the size costs more than half. Beyond the usual size, a site is several lines side by side."""
    return float(max(ratio**_ECONOMY_OF_SCALE, ratio))


def warehouse_rent(tires_a_year: float) -> float:
    """With the staff that it needs whatever it ships. A small business rents space in another firm's, by the tire."""
    own_building = _WAREHOUSE_RENT * _size_factor(tires_a_year / _WAREHOUSE_TIRES)
    return min(own_building, _MOST_RENT_PER_TIRE * tires_a_year)


class SiteKind(NamedTuple):
    """A kind of site, with its costs at a usual size: in tires a year for a centre, and in tonnes for a plant."""

    name: str
    size: float
    fixed_cost: float
    running_cost: float
    life: float | None
    smallest: float = 0  # a smaller one costs no less

    def at(self, size: float, years: int) -> Record:
        """Its costs at this size, in a case of so many years."""
        factor = _size_factor(max(size, self.smallest) / self.size)
        life = self.life and max(self.life, years)  # the model never builds a site anew
        return {"fixed_cost": self.fixed_cost * factor, "running_cost": self.running_cost * factor, "life": life}


BAY = SiteKind("returns bay", 1_400_000, 250_000, 90_000, 15)  # at a warehouse
YARD = SiteKind("yard", 900_000, 400_000, 110_000, 15, 20_000)
PLANTS = {
    "granulation": SiteKind("granulator", 18_000, 14_000_000, 430_000, 20, 2000),
    "pyrolysis": SiteKind("pyrolysis", 23_000, 57_000_000, 1_200_000, 20, 4000),
    "retreading": SiteKind("retreading", 5000, 4_000_000, 450_000, 15, 300),
    "resale": SiteKind("resale", 3000, 300_000, 120_000, 10, 50),
    "contract recycling": SiteKind("recycling contract", 9000, 0, 20_000, None),
    "cement kiln": SiteKind("kiln contract", 9000, 0, 20_000, None),
}
