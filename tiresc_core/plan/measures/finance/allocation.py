"""Spreads every line of a plan's profit over its towns: activity-based costing.

In: a plan. Out: for each town, its part of each line, apart for the new tires that it gets and the used tires that
it returns. All amounts are expected and discounted, and costs are negative.

Money reaches a town in one of three ways, the most direct that is possible:

1. It arises there: sales, the last leg of freight, pick-up, a scheme's fee.
2. It follows the tires. The tires of one kind that pass a centre in one period are a *stream*. They are mixed there,
   so each town bears what the stream cost upstream, or earns downstream, in proportion to its tires in it. A site's
   own costs go to the streams that use the site.
3. It is shared. Whatever is left of a line goes evenly over all tires delivered, or for a line of the reverse chain
   over all tires collected. That covers fines, the carbon price, and any line that this module does not know.

The third step takes what the first two leave, so the parts add up to the plan's profit whatever lines it has.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple

from ...solved import Solved, open_periods, plan_inputs, result_of
from ..flows import amounts, factor_of, run_of, tonnes_of
from .freight import movements, present_weight
from .money import END, discounts, expected_lines

_REVERSE_LINES = ("material_sales", "recycling", "pickup", "treatment", "crm_options", "free_tires")
_NOISE = 1e-9  # of the plan's turnover: less is what rounding leaves of a line that was traced in full


class Side(StrEnum):
    NEW = "new tires"
    USED = "used tires"


class Stream(NamedTuple):
    side: Side
    run: str
    centre: str
    tire: str
    period: str


Weights = dict[Stream, float]
Lines = dict[str, float]


class Allocation:
    """`accounts` has the lines of each side and town. By line, `untraced` has what was left for the third way, and
    `unassigned` what found no tire to bear it."""

    def __init__(self, plan: Solved) -> None:
        self.plan = plan
        self.inputs = plan_inputs(plan)
        self.accounts: dict[tuple[Side, str], Lines] = defaultdict(lambda: defaultdict(float))
        self.untraced: Lines = {}
        self.unassigned: Lines = defaultdict(float)
        # Tires are weighted like money, so that money per tire can be set against a price.
        self.tires: dict[Side, dict[str, float]] = {side: defaultdict(float) for side in Side}
        self._towns_in: dict[Stream, dict[str, float]] = defaultdict(dict)
        self._streams_at: dict[str, Weights] = defaultdict(lambda: defaultdict(float))  # by site
        self._stream_lines: dict[Stream, Lines] = defaultdict(lambda: defaultdict(float))

        self._trace_deliveries()
        self._trace_orders()
        self._trace_factories()
        self._trace_collection()
        self._trace_plants()
        self._trace_sites()
        self._pass_streams_on_to_towns()
        self._share_the_rest()

    def _note_tires(self, stream: Stream, town: str, tires: float) -> None:
        self.tires[stream.side][town] += tires
        self._towns_in[stream][town] = tires
        self._streams_at[stream.centre][stream] += tires

    def _spread(self, line: str, amount: float, weights: Weights) -> None:
        """With no weight to go by, the amount is left for `_share_the_rest`."""
        if total := sum(weights.values()):
            for stream, weight in weights.items():
                self._stream_lines[stream][line] += amount * weight / total

    def _trace_deliveries(self) -> None:
        for move in movements(self.plan, "delivery"):
            weight = present_weight(self.plan, move.run, move.period)
            tires = weight * move.amount
            self._note_tires(Stream(Side.NEW, move.run, move.start, move.product, move.period), move.end, tires)
            account = self.accounts[Side.NEW, move.end]
            account["tire_sales"] += tires * self._price(move.run, move.product, move.period)
            account["freight"] -= weight * move.freight
            account["handling"] -= tires * self.inputs.facilities[move.start].forward_handling

    def _price(self, run: str, tire: str, period: str) -> float:
        return self.inputs.tire_terms[tire, period].price * factor_of(self.plan, run, "tire_price")

    def _trace_orders(self) -> None:
        """What follows from a town's demand and not from its deliveries: surplus, backorders and a scheme's fees."""
        inputs, quantities = self.inputs, result_of(self.plan).quantities
        lost_share = 1 - inputs.settings.surplus_price_share
        for scenario, town, tire, period, tires in quantities["surplus"]:
            lost = lost_share * tires * self._price(scenario, tire, period)
            self.accounts[Side.NEW, town]["tire_sales"] -= present_weight(self.plan, scenario, period) * lost

        following = dict(zip(inputs.periods, inputs.periods[1:], strict=False))
        for scenario, town, tire, period, tires in quantities["backlog"]:
            rise = self._price(scenario, tire, following.get(period, period)) - self._price(scenario, tire, period)
            cost = tires * max(inputs.tire_terms[tire, period].backorder_cost, lost_share * rise)
            self.accounts[Side.NEW, town]["backorders"] -= present_weight(self.plan, scenario, period) * cost

        if inputs.settings.compliance == "scheme":
            for (town, tire, period, scenario), tires in inputs.tire_demand.items():
                if scenario in inputs.probability:  # a plan for one certain scenario has no others
                    fees = tires * inputs.tire_terms[tire, period].scheme_fee
                    self.accounts[Side.NEW, town]["scheme_fees"] -= present_weight(self.plan, scenario, period) * fees

    def _trace_factories(self) -> None:
        """A tire may be made a period before it is shipped, so a factory's costs are pooled over the horizon."""
        supplied: dict[tuple[str, str, str], Weights] = defaultdict(dict)  # by run, factory and tire
        for move in movements(self.plan, "supply"):
            weight = present_weight(self.plan, move.run, move.period)
            stream = Stream(Side.NEW, move.run, move.end, move.product, move.period)
            self._stream_lines[stream]["freight"] -= weight * move.freight
            supplied[move.run, move.start, move.product][stream] = weight * move.amount

        for run, factory, tire, period, made in result_of(self.plan).quantities["production"]:
            tires, streams = present_weight(self.plan, run, period) * made, supplied[run, factory, tire]
            self._spread("production", -tires * self.inputs.tire_terms[tire, period].production_cost, streams)
            self._spread("handling", -tires * self.inputs.facilities[factory].forward_handling, streams)
        for run, factory, tire, period, stock in result_of(self.plan).quantities["stock"]:
            tires, streams = present_weight(self.plan, run, period) * stock, supplied[run, factory, tire]
            self._spread("holding", -tires * self.inputs.tire_terms[tire, period].holding_cost, streams)

    def _trace_collection(self) -> None:
        for move in movements(self.plan, "collection"):
            weight = present_weight(self.plan, move.run, move.period)
            tires = weight * move.amount
            self._note_tires(Stream(Side.USED, move.run, move.end, move.product, move.period), move.start, tires)
            tonnes = tires * tonnes_of(self.plan, move.product, move.period)
            account = self.accounts[Side.USED, move.start]
            account["pickup"] -= tires * self.inputs.tire_terms[move.product, move.period].pickup_cost
            account["freight"] -= weight * move.freight
            account["handling"] -= tonnes * self.inputs.facilities[move.end].return_handling
            if self.plan.beta:
                account["free_tires"] -= tires * self._price(move.run, move.product, move.period) / self.plan.beta

    def _trace_plants(self) -> None:
        """A material's money goes to the streams that were hauled to its plant, by how much of it they yield."""
        inputs = self.inputs
        yielded: dict[tuple[str, str, str, str], Weights] = defaultdict(dict)  # by run, plant, material and period
        for move in movements(self.plan, "haul"):
            weight = present_weight(self.plan, move.run, move.period)
            tires, plant = weight * move.amount, inputs.facilities[move.end]
            stream = Stream(Side.USED, move.run, move.start, move.product, move.period)
            self._streams_at[move.end][stream] += tires
            lines = self._stream_lines[stream]
            lines["freight"] -= weight * move.freight
            lines["handling"] -= tires * tonnes_of(self.plan, move.product, move.period) * plant.return_handling
            lines["treatment"] -= tires * inputs.routes[plant.route, move.product, move.period].cost
            for material in inputs.materials:
                tonnes = tires * inputs.yields.get((move.product, material, plant.route), 0.0)
                yielded[move.run, move.end, material, move.period][stream] = tonnes

        for key, lines in self._material_lines().items():
            for line, amount in lines.items():
                if any(yielded[key].values()):
                    self._spread(line, amount, yielded[key])
                else:  # made from a stockpile alone
                    self._share(line, amount, Side.USED)

    def _material_lines(self) -> dict[tuple[str, str, str, str], Lines]:
        """By run, plant, material and period. What a buyer did not want lowers the price of all that it got."""
        plan = self.plan
        bought = amounts(plan, "sales", "buyer", "material", "period")
        lost: dict[tuple[str, ...], float] = defaultdict(float)  # money, keyed like `bought`
        lost_share = 1 - self.inputs.settings.surplus_price_share
        for scenario, buyer, material, period, tonnes in result_of(plan).quantities["material_surplus"]:
            price = self.inputs.material_terms[material, period].price * factor_of(plan, scenario, "material_price")
            key = run_of(plan, scenario), buyer, material, period
            lost[key] += present_weight(plan, scenario, period) * lost_share * tonnes * price

        found: dict[tuple[str, str, str, str], Lines] = defaultdict(lambda: defaultdict(float))
        for move in movements(plan, "sales"):
            weight = present_weight(plan, move.run, move.period)
            terms = self.inputs.material_terms[move.product, move.period]
            purchase = move.run, move.end, move.product, move.period
            lines = found[move.run, move.start, move.product, move.period]
            lines["material_sales"] += weight * move.amount * terms.price * factor_of(plan, move.run, "material_price")
            lines["material_sales"] -= lost[purchase] * move.amount / (bought[purchase] or 1)
            lines["recycling"] -= weight * move.amount * terms.recycling_cost
            lines["freight"] -= weight * move.freight
        return found

    def _site_lines(self, name: str) -> Iterator[tuple[str, float]]:
        site, discount = self.inputs.facilities[name], discounts(self.plan)
        periods, closes_in = open_periods(self.plan, name), result_of(self.plan).closes_in.get(name)
        yield "running", -site.running_cost * sum(discount[period] for period in periods)
        if closes_in is not None:
            yield "closing", -site.closing_cost * discount[closes_in]
        elif site.existing:
            yield "residual_value", max(0.0, -site.closing_cost) * discount[END]
        elif periods:
            yield "opening", -site.fixed_cost * discount[periods[0]]
            if site.life:
                yield "residual_value", site.fixed_cost * max(0.0, 1 - len(periods) / site.life) * discount[END]

    def _trace_sites(self) -> None:
        """A site that no tire uses, such as one that closes at once, is borne by all tires on its side."""
        for name in self.inputs.candidates:
            role, streams = self.inputs.facilities[name].role, self._streams_at[name]
            if role == "distribution":  # it ships in any case: its costs are those of taking returns
                streams = {stream: tires for stream, tires in streams.items() if stream.side is Side.USED}
            for line, amount in self._site_lines(name):
                if any(streams.values()):
                    self._spread(line, amount, streams)
                elif amount:
                    self._share(line, amount, Side.NEW if role == "warehouse" else Side.USED)

    def _pass_streams_on_to_towns(self) -> None:
        for stream, lines in self._stream_lines.items():
            self._charge_towns(stream.side, self._towns_in[stream], lines)

    def _charge_towns(self, side: Side, tires_by_town: Mapping[str, float], lines: Lines) -> None:
        if total := sum(tires_by_town.values()):
            for town, tires in tires_by_town.items():
                account = self.accounts[side, town]
                for line, amount in lines.items():
                    account[line] += amount * tires / total

    def _share(self, line: str, amount: float, side: Side) -> None:
        if any(self.tires[side].values()):
            self._charge_towns(side, self.tires[side], {line: amount})
        else:
            self.unassigned[line] += amount

    def _share_the_rest(self) -> None:
        lines = expected_lines(self.plan)
        noise = _NOISE * sum(abs(amount) for amount in lines.values())
        for line, amount in lines.items():
            placed = sum(account.get(line, 0.0) for account in self.accounts.values()) + self.unassigned.get(line, 0.0)
            if abs(amount - placed) > noise:
                self.untraced[line] = amount - placed
                self._share(line, amount - placed, Side.USED if line in _REVERSE_LINES else Side.NEW)
