"""Legal targets and the fines for missing them, or the fees of a scheme in their place."""

from collections.abc import Iterator

from ...measures.obligations import Standing, standings
from ..accounts import Accounts
from ..ledger import TOLERANCE


def _excesses(accounts: Accounts) -> Iterator[tuple[Standing, float, float]]:
    """For each limit: the tonnes by which it is missed, negative where it is met, and how much of that is noise."""
    for standing in standings(accounts.plan):
        noise = TOLERANCE * (2 * standing.reached + accounts.typical_tonnes)
        if standing.least is not None:
            yield standing, standing.least - standing.reached, noise
        if standing.most is not None:
            yield standing, standing.reached - standing.most, noise


def check(accounts: Accounts) -> None:
    if accounts.result.aim.lenient:
        return
    for standing, excess, noise in _excesses(accounts):
        if standing.fine_per_tonne is None:
            place = standing.obligation, standing.region or "", standing.period, standing.scenario
            accounts.ledger.check("obligation", place, excess, noise)


def post(accounts: Accounts) -> None:
    for standing, excess, noise in _excesses(accounts):
        if standing.fine_per_tonne and excess > -noise:
            accounts.post("fines", standing.scenario, standing.period, -standing.fine_per_tonne * max(excess, 0))
            accounts.noise["fines"] += standing.fine_per_tonne * noise
    inputs = accounts.inputs
    if inputs.settings.compliance == "scheme":
        for (_, tire, period, scenario), tires in inputs.tire_demand.items():
            if scenario in inputs.probability:
                accounts.post("scheme_fees", scenario, period, -tires * inputs.tire_terms[tire, period].scheme_fee)
