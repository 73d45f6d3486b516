"""Join a collective scheme, or meet the law on our own?

The case is solved both ways, each for profit alone. So a gain that the scheme allows too, such as closing a warehouse,
is not credited to leaving it, and collecting more than the law asks is not charged to it. The fees are the same for
every plan in the scheme, since they go by demand. So scaling them all moves no decision, and the factor at which both
ways earn the same follows from the two profits.
"""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

from ..case.case import Case, inputs_of
from ..case.inputs import Inputs
from ..errors import CaseError, NoPlanError
from ..plan.plan import Plan
from ..solve.control import Control
from ..solve.dispatch import optimise
from ..terms import Aim
from . import proof


@dataclass(frozen=True)
class JoinOrBuild:
    """Money is expected and discounted, over the whole horizon."""

    own: Plan
    scheme: Plan
    fees: float  # all that the scheme charges
    fee: Mapping[str, float]  # by tire, averaged over the periods by expected, discounted demand

    @property
    def own_profit(self) -> float:
        return self.own.expected_profit

    @property
    def scheme_profit(self) -> float:
        return self.scheme.expected_profit

    @property
    def saving(self) -> float:
        """What leaving the scheme gains. Below 0, joining is cheaper."""
        return self.own_profit - self.scheme_profit

    @property
    def own_cost(self) -> float:
        """What meeting the law on our own costs, to set against `fees`."""
        return self.fees - self.saving

    @property
    def break_even_fee(self) -> dict[str, float]:
        """By tire, the fee at which both ways earn the same. At or below 0, meeting the law costs nothing extra."""
        return {tire: fee * self.own_cost / self.fees for tire, fee in self.fee.items()}

    @property
    def doubt(self) -> float:
        """How far the two solves' gaps could move `saving`. 0 if both are proven."""
        return max(proof.doubt(self.own), proof.doubt(self.scheme))

    @property
    def is_clear(self) -> bool:
        return abs(self.saving) > self.doubt

    def to_dict(self) -> dict[str, Any]:
        """What `tiresc scheme --json` prints."""
        return {
            "own_profit": self.own_profit,
            "scheme_profit": self.scheme_profit,
            "fees": self.fees,
            "break_even_fee": self.break_even_fee,
            "fee": dict(self.fee),
            "own_gap": self.own.gap,
            "scheme_gap": self.scheme.gap,
        }


def _demand_and_fees(inputs: Inputs) -> tuple[dict[str, float], dict[str, float]]:
    """By tire, both expected and discounted."""
    growth = 1 + inputs.settings.discount_rate
    discount = {period: growth**-position for position, period in enumerate(inputs.periods)}
    demand = dict.fromkeys(inputs.tires, 0.0)
    fees = dict.fromkeys(inputs.tires, 0.0)
    for (_, tire, period, scenario), quantity in inputs.tire_demand.items():
        weighted = inputs.probability[scenario] * discount[period] * quantity
        demand[tire] += weighted
        fees[tire] += weighted * inputs.tire_terms[tire, period].scheme_fee
    return demand, fees


def _average_fee(inputs: Inputs, tire: str, demand: float, fees: float) -> float:
    if demand:
        return fees / demand
    return sum(inputs.tire_terms[tire, period].scheme_fee for period in inputs.periods) / len(inputs.periods)


def refusal(case: Case) -> str | None:
    """Why the question cannot be asked of this case, or None if it can."""
    inputs = inputs_of(case)
    if not inputs.all_obligations:
        return "The case has no obligation, so there is nothing that a scheme would take over. Add the law's targets."
    _, fees = _demand_and_fees(inputs)
    if not sum(fees.values()):
        return "The case has no scheme fee on any tire that it sells. Give tires.scheme_fee."
    return None


def _best_under(case: Case, compliance: str, control: Control) -> Plan:
    try:
        return optimise(case.with_settings(compliance=compliance), Aim("profit"), control)
    except NoPlanError as error:
        way = "In the scheme" if compliance == "scheme" else "On our own"
        raise NoPlanError(f"{way}: {error}", error.status) from None


def join_or_build(case: Case, control: Control) -> JoinOrBuild:
    if reason := refusal(case):
        raise CaseError(reason)
    with ThreadPoolExecutor(1) as thread:
        in_scheme = thread.submit(_best_under, case, "scheme", replace(control, progress=None))
        own = _best_under(case, "own", control)
    inputs = inputs_of(case)
    demand, fees = _demand_and_fees(inputs)
    fee = {tire: _average_fee(inputs, tire, demand[tire], fees[tire]) for tire in inputs.tires}
    return JoinOrBuild(own, in_scheme.result(), sum(fees.values()), fee)
