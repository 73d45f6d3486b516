"""The cost to serve: what each town's tires earn and cost. `allocation.py` says how the money is spread."""

from collections import defaultdict
from typing import NamedTuple

from ...solved import Solved, per_plan, plan_inputs
from ..flows import amounts, tonnes_of, totals, weight_of
from .allocation import Allocation, Side
from .freight import present_weight

_NOISE = 1e-6  # of a town's sales


class TownAccount(NamedTuple):
    """Expected, over the horizon. Money is discounted, and a figure per tire or tonne divides it by tires or tonnes
    that are discounted alike. Such a figure is None where there are none."""

    town: str
    tires_delivered: float
    sales: float
    margin: float  # sales less all costs of the new tires
    cost_per_tire: float | None
    margin_per_tire: float | None
    tires_collected: float
    tonnes_collected: float
    net_cost: float  # of the used tires, after sales of material
    net_cost_per_tire: float | None
    net_cost_per_tonne: float | None
    lines: dict[str, float]  # its part of each line of profit, new and used tires together

    @property
    def profit(self) -> float:
        return self.margin - self.net_cost

    @property
    def loses_on_new_tires(self) -> bool:
        return self.margin < -_NOISE * self.sales


class NetCost(NamedTuple):
    """What collecting and treating costs, after sales of material and before fines and the carbon price."""

    per_tire: float
    per_tonne: float | None  # None where the tires have no mass


class CostToServe(NamedTuple):
    """The towns' profits and `unassigned` add up to the plan's expected profit."""

    towns: list[TownAccount]  # the lowest margin per tire first, and then the towns that only return tires
    unassigned: dict[str, float]  # by line: what no tire bears, such as fines where nothing is delivered
    net_cost: NetCost | None  # of all towns together; None where nothing is collected


def _per(amount: float, units: float) -> float | None:
    return amount / units if units else None


def _tonnes_collected(plan: Solved) -> tuple[dict[str, float], dict[str, float]]:
    """By town: expected, and expected and discounted."""
    expected: dict[str, float] = defaultdict(float)
    discounted: dict[str, float] = defaultdict(float)
    for (run, town, tire, period), tires in amounts(plan, "collection", "source", "tire", "period").items():
        tonnes = tires * tonnes_of(plan, tire, period)
        expected[town] += weight_of(plan, run) * tonnes
        discounted[town] += present_weight(plan, run, period) * tonnes
    return expected, discounted


def _worst_first(account: TownAccount) -> tuple[int, float]:
    if account.margin_per_tire is not None:
        return 1, account.margin_per_tire
    if account.loses_on_new_tires:  # it gets nothing, and still costs backorders or fees
        return 0, account.margin
    return 2, account.profit


@per_plan
def cost_to_serve(plan: Solved) -> CostToServe:
    inputs, allocation = plan_inputs(plan), Allocation(plan)
    delivered, collected = totals(plan, "delivery", "customer"), totals(plan, "collection", "source")
    tonnes, discounted_tonnes = _tonnes_collected(plan)
    towns = []
    for town in dict.fromkeys(inputs.customers + inputs.sources):
        new, used = allocation.accounts[Side.NEW, town], allocation.accounts[Side.USED, town]
        sales, margin, net_cost = new["tire_sales"], sum(new.values()), -sum(used.values())
        account = TownAccount(
            town=town,
            tires_delivered=delivered[town,],
            sales=sales,
            margin=margin,
            cost_per_tire=_per(sales - margin, allocation.tires[Side.NEW][town]),
            margin_per_tire=_per(margin, allocation.tires[Side.NEW][town]),
            tires_collected=collected[town,],
            tonnes_collected=tonnes[town],
            net_cost=net_cost,
            net_cost_per_tire=_per(net_cost, allocation.tires[Side.USED][town]),
            net_cost_per_tonne=_per(net_cost, discounted_tonnes[town]),
            lines={line: new[line] + used[line] for line in {*new, *used}},
        )
        towns.append(account)

    overall = None
    if all_tires := sum(allocation.tires[Side.USED].values()):
        cost = sum(account.net_cost for account in towns)
        overall = NetCost(cost / all_tires, _per(cost, sum(discounted_tonnes.values())))
    return CostToServe(sorted(towns, key=_worst_first), dict(allocation.unassigned), overall)


def net_cost(plan: Solved) -> NetCost | None:
    """The fee that would pay for the reverse chain. Negative where collecting earns money."""
    return cost_to_serve(plan).net_cost
