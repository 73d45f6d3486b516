"""The few facts that a new case is built from, checked and with their towns found."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

from ..case.towns.countries import Country
from ..case.towns.gazetteer import Town
from ..case.towns.look_up import Mention, look_up
from ..errors import CaseError, Problem
from ..words import exact
from .markets import Market, main_towns, shared_out

DEFAULT_YEARS, MOST_YEARS = 3, 20
DEFAULT_TOWNS, MOST_TOWNS = 12, 200
FEWEST_TIRES, MOST_TIRES = 100, 3_000_000_000
_EURO = ("eur", "euro", "euros", "€")


@dataclass(frozen=True)
class Brief:
    country: Country
    factories: Sequence[Town]
    markets: Sequence[Market]
    years: int = DEFAULT_YEARS
    truck_share: float | None = None
    currency: str = "EUR"
    euro_rate: float | None = None  # units of the currency for one euro
    collection_target: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        faults = [
            *["there is no factory; name its town, or an importer's port"] * (not self.factories),
            *_volume_faults(self.tires),
            *_out_of_range("the number of years", self.years, 1, MOST_YEARS, whole=True),
            *_not_a_share("the truck share", self.truck_share),
            *_not_a_share("the collection target", self.collection_target),
            *self._currency_faults(),
        ]
        _refuse(faults)

    @property
    def tires(self) -> float:
        return float(sum(market.tires for market in self.markets))

    def _currency_faults(self) -> list[str]:
        is_euro = self.currency.strip().casefold() in _EURO
        if not self.currency.strip():
            return ["the currency is blank; name it, such as EUR"]
        if self.euro_rate is None:
            return [] if is_euro else [f"the rate is missing; say how many {self.currency} make one euro"]
        if is_euro and self.euro_rate != 1:
            return [f"the rate to the euro is {self.euro_rate}, but the currency is the euro; name the other currency"]
        return _out_of_range("the rate to the euro", self.euro_rate, 1e-6, 1e7)


def _out_of_range(what: str, value: object, low: float, high: float, *, whole: bool = False) -> list[str]:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if low <= number <= high and (number.is_integer() or not whole):
        return []
    shown = repr(value) if math.isnan(number) else exact(number)
    return [f"{what} is {shown}; give a {'whole ' * whole}number from {exact(float(low))} to {exact(float(high))}"]


def _refuse(faults: Sequence[str]) -> None:
    if faults:
        raise CaseError(map(Problem, faults))


def _volume_faults(tires: object) -> list[str]:
    if tires is None:
        return ["the tires per year are missing; give how many you sell in a year"]
    return _out_of_range("the number of tires per year", tires, FEWEST_TIRES, MOST_TIRES)


def _not_a_share(what: str, value: float | None) -> list[str]:
    faults = [] if value is None else _out_of_range(what, value, 0, 1)
    return [f"{fault}, such as 0.2 for 20%" for fault in faults]


def towns_named(names: Iterable[str], country: Country, noun: str) -> dict[str, Town]:
    """Raises one `CaseError` for all the names that mean no one town."""
    found, refused = look_up((Mention(str(name).strip()) for name in names), country.code)
    _refuse([f"{noun}: {unplaced.cause}" for unplaced in refused.values()])
    return {mention.town: town for mention, town in found.items()}


def by_population(country: Country, tires_per_year: float | None, towns: int) -> list[Market]:
    _refuse(_volume_faults(tires_per_year) + _out_of_range("the number of towns", towns, 1, MOST_TOWNS, whole=True))
    return shared_out(tires_per_year or 0, dict(main_towns(country.code, int(towns))), is_assumed=True)


def own_markets(customers: Mapping[str, float], country: Country, total: float | None = None) -> list[Market]:
    """Customers in one town are added up, however it is spelled. With a `total`, the volumes are scaled to it."""
    for name, tires in customers.items():
        _refuse(_out_of_range(f"the volume of '{name}'", tires, 0, MOST_TIRES))
    towns, volumes = towns_named(customers.keys(), country, "customer"), defaultdict[Town, float](float)
    for name, tires in customers.items():
        volumes[towns[str(name).strip()]] += float(tires)
    if not any(volumes.values()):
        raise CaseError("no customer has a volume above 0; give each town its tires per year")
    if total is None:
        return [Market(town, tires, is_assumed=False) for town, tires in volumes.items()]
    _refuse(_volume_faults(total))
    return shared_out(total, volumes, is_assumed=False)
