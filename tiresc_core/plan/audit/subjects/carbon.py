"""CO₂: the tonnes claimed, their cap, and their price."""

from ...measures.carbon import co2_by_source, emissions
from ..accounts import Accounts
from ..ledger import TOLERANCE


def check(accounts: Accounts) -> None:
    inputs, result, ledger = accounts.inputs, accounts.result, accounts.ledger
    sources = co2_by_source(accounts.plan)
    emitted = sum(source.emitted for source in sources)
    avoided = sum(source.avoided for source in sources)
    most_per_tire = max(terms.co2 + terms.co2_avoided for terms in inputs.routes.values()) / 1000
    size = emitted + avoided + accounts.typical_used * most_per_tire
    ledger.agree("CO₂ emitted", (), result.co2_emitted, emitted, TOLERANCE * size)
    ledger.agree("CO₂ avoided", (), result.co2_avoided, avoided, TOLERANCE * size)
    cap = inputs.settings.max_co2
    if cap is not None and not result.aim.lenient:
        ledger.check("max_co2", (), emitted - avoided - cap, TOLERANCE * size)
    accounts.values["co2"] = emitted - avoided
    accounts.sizes["co2"] = size


def post(accounts: Accounts) -> None:
    settings = accounts.inputs.settings
    for emission in emissions(accounts.plan):
        accounts.post("carbon", emission.run, emission.period, -settings.carbon_price * emission.emitted)
        accounts.post("carbon", emission.run, emission.period, settings.carbon_credit * emission.avoided)
