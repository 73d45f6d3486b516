"""CO₂ emitted and avoided, in tonnes, and its price. The cap on it spans all scenarios, so it is in goals.py."""

from ..case.inputs import Inputs
from .algebra import Account, Subject, Terms
from .parts import Operations
from .routes import treated


def _emitted(m: Operations, d: Inputs) -> Terms:
    yield from ((m.run, period, terms.co2 / 1000, hauled) for _, period, terms, hauled in treated(m, d))
    for flow in ("supply", "delivery", "collection", "haul", "sales"):
        per_tonne_km, km = (
            d.settings.by_name()["collection_co2" if flow == "collection" else "freight_co2"],
            getattr(m.lanes, flow),
        )
        for (start, end, product, period), amount in getattr(m, flow).items() if per_tonne_km else ():
            tonnes = 1.0 if flow == "sales" else d.tire_terms[product, period].mass_kg / 1000
            yield m.run, period, tonnes * km[start, end] * per_tonne_km / 1000, amount


def _avoided(m: Operations, d: Inputs) -> Terms:
    yield from ((m.run, period, terms.co2_avoided / 1000, hauled) for _, period, terms, hauled in treated(m, d))


OPERATIONS = Subject(
    accounts=(
        Account("co2_emitted", _emitted),
        Account("co2_avoided", _avoided),
        Account("carbon", _emitted, lambda d, _: -d.settings.carbon_price),
        Account("carbon", _avoided, lambda d, _: d.settings.carbon_credit),
    )
)
