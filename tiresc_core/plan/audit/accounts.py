"""What the subjects of the audit share: the plan's quantities, the ledger of faults, and the cash that they post."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, product

from ...terms import ALL, PROFIT_LINES
from ..measures.flows import Amounts, amounts
from ..solved import Solved, is_open, open_periods, plan_inputs, result_of
from .ledger import Ledger, typical

_MOST_TIRES_ASSUMED = 1e4  # where next to nothing flows, the case sets the scale, but a number for "unlimited" must not


class Accounts:
    """A run is one set of operations: a scenario's own, or ALL where the scenarios share one."""

    def __init__(self, plan: Solved) -> None:
        self.plan = plan
        self.result = result_of(plan)
        self.inputs = inputs = plan_inputs(plan)
        self.ledger = Ledger()
        self.scenarios = tuple(inputs.probability)
        self.runs = self.scenarios if inputs.is_adaptive else (ALL,)
        self.position = {period: index for index, period in enumerate(inputs.periods)}
        self.end = len(inputs.periods)  # the position of the end of the horizon
        self.following = dict(pairwise(inputs.periods))

        # Typical flows. A difference below a millionth of one is noise.
        stockpiles = [terms.stockpile for terms in inputs.tire_terms.values()]
        best_yield = max(inputs.yields.values(), default=0)
        heaviest = max(terms.mass_kg for terms in inputs.tire_terms.values()) / 1000
        self.typical_new = self._typical(("production", "supply", "delivery"), inputs.tire_demand.values())
        self.typical_used = self._typical(("collection", "haul"), (*inputs.used_tires.values(), *stockpiles))
        self.typical_material = max(self._typical(("sales",), ()), self.typical_used * best_yield)
        self.typical_tonnes = self.typical_used * heaviest  # of used tires

        self.cash = {line: self._no_cash() for line in PROFIT_LINES}
        self.turnover: dict[str, float] = defaultdict(float)  # by line: expected, and without regard to sign
        self.noise: dict[str, float] = defaultdict(float)  # by line: what noise in the quantities can be worth
        self.penalties = dict.fromkeys(self.scenarios, 0.0)
        self.values: dict[str, float] = {}  # of the goals, and of CO₂
        self.sizes: dict[str, float] = {}  # for each value, an amount of which a millionth is noise

    def _no_cash(self) -> dict[str, list[float]]:
        return {scenario: [0.0] * (self.end + 1) for scenario in self.scenarios}

    def _typical(self, quantities: Sequence[str], in_the_case: Iterable[float]) -> float:
        flowing = [row[-1] for quantity in quantities for row in self.result.quantities[quantity]]
        typed = [amount for amount in in_the_case if amount]
        return max(typical(flowing), min(typical(typed), _MOST_TIRES_ASSUMED))

    def by(self, quantity: str, *columns: str) -> Amounts:
        """A quantity, by its run and these columns."""
        return amounts(self.plan, quantity, *columns)

    def tire_tonnes(self, tire: str, period: str) -> float:
        return self.inputs.tire_terms[tire, period].mass_kg / 1000

    def while_open(self, amount: float, site: str, period: str) -> float:
        return amount if is_open(self.plan, site, period) else 0.0

    def served_by(self, run: str) -> tuple[str, ...]:
        return self.scenarios if run == ALL else (run,)

    def in_each_scenario(self, by_run: Amounts) -> Amounts:
        """The same amounts, with a scenario in place of each run."""
        if self.inputs.is_adaptive:
            return by_run
        return {(scenario, *key[1:]): amount for key, amount in by_run.items() for scenario in self.scenarios}

    def carried_over(self, amounts: Amounts) -> Amounts:
        """Each amount in the period after its own. A key ends with its period."""
        carried = {}
        for (*key, period), amount in amounts.items():
            if period in self.following:
                carried[*key, self.following[period]] = amount
        return carried

    def minimums(self, least: Mapping[str, float]) -> Amounts:
        """Sites' minimums, by run, site and each period in which it is open. A lenient plan is held to none."""
        found: dict[tuple[str, ...], float] = {}
        for site, amount in least.items():
            if amount and not self.result.aim.lenient:
                for run, period in product(self.runs, open_periods(self.plan, site)):
                    found[run, site, period] = amount
        return found

    def post(self, line: str, run: str, period: str | None, amount: float, factor: str | None = None) -> None:
        """Books cash, times the scenario's `factor` of that name. With no period, it is at the end of the horizon."""
        position = self.end if period is None else self.position[period]
        for scenario in self.served_by(run):
            cash = amount
            if factor:
                cash *= getattr(self.inputs.factors[scenario], factor)
            self.cash[line][scenario][position] += cash
            self.turnover[line] += self.inputs.probability[scenario] * abs(cash)

    def penalise(self, quantity: str, per_unit: float) -> None:
        for (scenario,), amount in self.by(quantity).items():
            self.penalties[scenario] += amount * per_unit
