"""What the subjects of the audit share: the plan's quantities, the ledger, and the cash book that they post to."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import product

from ...terms import ALL, PROFIT_LINES
from ..measures.flows import Amounts, amounts
from ..measures.sites import is_open
from ..solved import Solved, plan_inputs, result_of
from .ledger import Ledger, typical

_MOST_TIRES_ASSUMED = 1e4  # where next to nothing flows, the case sets the scale, but a number for "unlimited" must not


class Books:
    def __init__(self, plan: Solved) -> None:
        self.plan, self.result, self.d, self.ledger = plan, result_of(plan), plan_inputs(plan), Ledger()
        d = self.d
        self.scenarios = tuple(d.probability)
        self.runs = self.scenarios if d.is_adaptive else (ALL,)
        self.position = {period: index for index, period in enumerate(d.periods)}
        self.end = len(d.periods)  # the position of the end of the horizon

        # Typical flows of new tires, used tires and material, below a millionth of which a difference is noise.
        self.new = self._size(("production", "supply", "delivery"), d.tire_demand.values())
        stockpiles = (terms.stockpile for terms in d.tire_terms.values())
        self.used = self._size(("collection", "haul"), (*d.used_tires.values(), *stockpiles))
        self.tonnes = max(self._size(("sales",), ()), self.used * max(d.yields.values(), default=0))
        self.tire_tonnes = self.used * max(terms.mass_kg for terms in d.tire_terms.values()) / 1000

        self.cash = {line: {s: [0.0] * (self.end + 1) for s in self.scenarios} for line in PROFIT_LINES}
        self.turnover: dict[str, float] = defaultdict(float)  # by line: expected, and without regard to sign
        self.doubt: dict[str, float] = defaultdict(float)  # by line: what noise in the quantities can be worth
        self.penalties = dict.fromkeys(self.scenarios, 0.0)
        self.values: dict[str, float] = {}  # of the goals, and of CO₂
        self.sizes: dict[str, float] = {}  # for each value, an amount of which a millionth is noise

    def _size(self, quantities: Sequence[str], in_the_case: Iterable[float]) -> float:
        flowing = typical([row[-1] for quantity in quantities for row in self.result.quantities[quantity]])
        return max(flowing, min(typical([amount for amount in in_the_case if amount]), _MOST_TIRES_ASSUMED))

    def by(self, quantity: str, *columns: str) -> Amounts:
        """A quantity, by its scenario or ALL and these columns."""
        return amounts(self.plan, quantity, *columns)

    def is_open(self, site: str, period: str) -> bool:
        return is_open(self.plan, site, period)

    def served_by(self, run: str) -> tuple[str, ...]:
        return self.scenarios if run == ALL else (run,)

    def in_each_scenario(self, postings: Amounts) -> Amounts:
        if self.d.is_adaptive:
            return postings
        return {(scenario, *key[1:]): amount for key, amount in postings.items() for scenario in self.scenarios}

    def next_period(self, postings: Amounts) -> Amounts:
        following = dict(zip(self.d.periods, self.d.periods[1:], strict=False))
        return {(*key[:-1], following[key[-1]]): amount for key, amount in postings.items() if key[-1] in following}

    def while_open(self, least: Callable[[str], float], *roles: str) -> Amounts:
        """A site's minimum, for each set of operations and each period in which it is open."""
        cells = product(self.runs, filter(least, self.d.sites(*roles)), self.d.periods)
        return {(run, site, period): least(site) for run, site, period in cells if self.is_open(site, period)}

    def post(self, line: str, run: str, period: str | None, amount: float, factor: str | None = None) -> None:
        """Books cash, times the scenario's `factor` of that name. With no period, it is at the end of the horizon."""
        for scenario in self.served_by(run):
            scaled = amount * getattr(self.d.factors[scenario], factor) if factor else amount
            self.cash[line][scenario][self.end if period is None else self.position[period]] += scaled
            self.turnover[line] += self.d.probability[scenario] * abs(scaled)

    def penalise(self, quantity: str, setting: str) -> None:
        for (scenario,), amount in self.by(quantity).items():
            self.penalties[scenario] += amount * self.d.settings.by_name()[setting]
