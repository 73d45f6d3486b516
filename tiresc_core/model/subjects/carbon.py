"""CO₂ emitted and avoided, in tonnes, and its price. The cap on it spans all scenarios, so it is in goals.py."""

from ...case.inputs import Inputs
from ...terms import FLOWS
from ..algebra import Account, Subject, Terms
from ..declarations import Assumption
from ..parts import Operations
from .logistics import unit_tonnes
from .routes import hauls

_KG_PER_TONNE = 1000


def _emitted(model: Operations, inputs: Inputs) -> Terms:
    for haul in hauls(model, inputs):
        yield model.run, haul.period, haul.route.co2 / _KG_PER_TONNE, haul.variable
    for flow in FLOWS:
        kg_per_tonne_km = inputs.settings.collection_co2 if flow == "collection" else inputs.settings.freight_co2
        if not kg_per_tonne_km:
            continue
        km, tonnes = getattr(model.lanes, flow), unit_tonnes(inputs, flow)
        for (start, end, product, period), moved in getattr(model, flow).items():
            kg = kg_per_tonne_km * tonnes[product, period] * km[start, end]
            yield model.run, period, kg / _KG_PER_TONNE, moved


def _avoided(model: Operations, inputs: Inputs) -> Terms:
    for haul in hauls(model, inputs):
        yield model.run, haul.period, haul.route.co2_avoided / _KG_PER_TONNE, haul.variable


OPERATIONS = Subject(
    accounts=(
        Account("co2_emitted", _emitted),
        Account("co2_avoided", _avoided),
        Account("carbon", _emitted, lambda inputs, _: -inputs.settings.carbon_price),
        Account("carbon", _avoided, lambda inputs, _: inputs.settings.carbon_credit),
    ),
    keeps=Assumption.ALL,
)
