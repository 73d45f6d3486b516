"""The few facts that a new case is built from, checked and with their towns found."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real

from ..case.spelling import fold, match
from ..case.towns.countries import Country
from ..case.towns.gazetteer import Town
from ..case.towns.look_up import Mention, look_up
from ..errors import CaseError, Problem
from ..words import exact, listing, percent
from .markets import Market, by_people, main_towns, scaled_to
from .tire_groups import TireGroup, car_and_truck, groups_with, kind_of

DEFAULT_YEARS, MOST_YEARS = 3, 20
DEFAULT_TOWNS, MOST_TOWNS = 12, 200
FEWEST_TIRES, MOST_TIRES = 100, 3_000_000_000
_MOST_GROUPS = 20
_MOST_WAREHOUSES = 50
_SHARES_TOLERANCE = 0.011  # three times 33% will do
_EURO = ("eur", "euro", "euros", "€")


@dataclass(frozen=True)
class Brief:
    country: Country
    factories: Sequence[Town]
    markets: Sequence[Market]
    warehouses: Sequence[Town] = ()  # those of today; without any, TireSC assumes some
    mix: Sequence[TireGroup] = field(default_factory=lambda: car_and_truck(None))
    scheme_fee: float | Mapping[str, float] | None = None  # per tire sold, in the currency; for all groups or by group
    years: int = DEFAULT_YEARS
    currency: str = "EUR"
    euro_rate: float | None = None  # units of the currency for one euro
    collection_target: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        _refuse(self._faults())

    @property
    def tires(self) -> float:
        return float(sum(market.tires for market in self.markets))

    @property
    def groups(self) -> list[TireGroup]:
        """Those of the mix, and any others that the list of customers names."""
        listed = dict.fromkeys(name for market in self.markets for name in market.by_group)
        in_mix = {group.name for group in self.mix}
        return [*self.mix, *(TireGroup(name, 0.0, kind_of(name)) for name in listed if name not in in_mix)]

    @property
    def groups_as_sold(self) -> list[TireGroup]:
        """With their shares of all the sales, which differ from the mix where the list names groups."""
        listed = {
            group.name: sum(market.by_group.get(group.name, 0) for market in self.markets) for group in self.groups
        }
        mixed = self.tires - sum(listed.values())
        shares = {group: (listed[group.name] + group.share * mixed) / self.tires for group in self.groups}
        return [group._replace(share=share) for group, share in shares.items() if round(share, 9)]

    def fee_of(self, group: str) -> float | None:
        """The fee that the planner gave."""
        if not isinstance(self.scheme_fee, Mapping):
            return self.scheme_fee
        name = match(group, self.scheme_fee)
        return None if name is None else self.scheme_fee[name]

    def _faults(self) -> Iterator[str]:
        if not self.factories:
            yield "there is no factory; name its town, or an importer's port"
        if len(self.warehouses) > _MOST_WAREHOUSES:
            yield f"there are {len(self.warehouses)} warehouses; give up to {_MOST_WAREHOUSES}, and add the rest later"
        yield from _volume_faults(self.tires)
        yield from _range_faults("the number of years", self.years, 1, MOST_YEARS, whole=True)
        yield from _share_faults("the collection target", self.collection_target)
        yield from self._currency_faults()
        yield from self._fee_faults()

    def _currency_faults(self) -> Iterator[str]:
        is_euro = self.currency.strip().casefold() in _EURO
        if not self.currency.strip():
            yield "the currency is blank; name it, such as EUR"
        elif self.euro_rate is None:
            if not is_euro:
                yield f"the rate is missing; say how many {self.currency} make one euro"
        elif is_euro and self.euro_rate != 1:
            yield f"the rate to the euro is {self.euro_rate}, but the currency is the euro; name the other currency"
        else:
            yield from _range_faults("the rate to the euro", self.euro_rate, 1e-6, 1e7)

    def _fee_faults(self) -> Iterator[str]:
        names = [group.name for group in self.groups]
        if isinstance(self.scheme_fee, Mapping):
            for name, fee in self.scheme_fee.items():
                if not match(str(name), names):
                    yield f"the scheme fee is for '{name}', which is no tire group; use {listing(names, 20, 'or')}"
                yield from _range_faults(f"the scheme fee of '{name}'", fee, 0, 1e9)
        elif self.scheme_fee is not None:
            yield from _range_faults("the scheme fee", self.scheme_fee, 0, 1e9)
        if all(self.fee_of(name) == 0 for name in names):
            yield "the scheme fee is 0; leave it out, and if you are in no scheme, set compliance_today to own later"


def _refuse(faults: Iterable[str]) -> None:
    if problems := [Problem(fault) for fault in faults]:
        raise CaseError(problems)


def _range_faults(what: str, value: object, low: float, high: float, *, whole: bool = False) -> Iterator[str]:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    number = float(value) if is_number else math.nan  # type: ignore[arg-type]
    if low <= number <= high and (number.is_integer() or not whole):
        return
    shown = repr(value) if math.isnan(number) else exact(number)
    wanted = "a whole number" if whole else "a number"
    yield f"{what} is {shown}; give {wanted} from {exact(float(low))} to {exact(float(high))}"


def _volume_faults(tires: object) -> Iterator[str]:
    if tires is None:
        yield "the tires per year are missing; give how many you sell in a year"
    else:
        yield from _range_faults("the number of tires per year", tires, FEWEST_TIRES, MOST_TIRES)


def _share_faults(what: str, share: float | None) -> Iterator[str]:
    if share is not None:
        for fault in _range_faults(what, share, 0, 1):
            yield f"{fault}, such as 0.2 for 20%"


def check_volume(what: str, tires: object) -> None:
    _refuse(_range_faults(what, tires, 0, MOST_TIRES))


def tire_mix(shares: Mapping[str, float] | None, truck_share: float | None = None) -> list[TireGroup]:
    """The planner's groups, or else car and truck tires."""
    if shares is None:
        _refuse(_share_faults("the truck share", truck_share))
        return car_and_truck(truck_share)
    if truck_share is not None:
        raise CaseError("both tire groups and a truck share are given; make truck tires one of the groups")
    if not isinstance(shares, Mapping) or not 0 < len(shares) <= _MOST_GROUPS:
        raise CaseError(f"give 1 to {_MOST_GROUPS} tire groups, each with its share")
    shares = {str(name): share for name, share in shares.items()}
    if len({fold(name) for name in shares} - {""}) < len(shares):
        raise CaseError("give each tire group a name of its own")
    for name, share in shares.items():
        _refuse(_share_faults(f"the share of '{name}'", math.nan if share is None else share))
    if abs(sum(shares.values()) - 1) > _SHARES_TOLERANCE:
        raise CaseError(f"the shares of the tire groups add up to {percent(sum(shares.values()))}; make that 100%")
    return groups_with(shares)


def towns_named(names: Iterable[str], country: Country, noun: str) -> dict[str, Town]:
    """Raises one `CaseError` for all the names that mean no one town."""
    found, unplaced = look_up((Mention(str(name).strip()) for name in names), country.code)
    _refuse(f"{noun}: {refusal.cause}" for refusal in unplaced.values())
    return {mention.town: town for mention, town in found.items()}


def by_population(country: Country, tires_per_year: float | None, towns: int) -> list[Market]:
    town_faults = _range_faults("the number of towns", towns, 1, MOST_TOWNS, whole=True)
    _refuse([*_volume_faults(tires_per_year), *town_faults])
    return by_people(tires_per_year or 0, dict(main_towns(country.code, int(towns))))


def with_total(markets: list[Market], tires_per_year: float | None) -> list[Market]:
    """The planner's own markets, scaled to the yearly volume if that is given too."""
    if tires_per_year is None:
        return markets
    _refuse(_volume_faults(tires_per_year))
    return scaled_to(tires_per_year, markets)
