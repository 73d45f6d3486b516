"""Which of several networks is safest, given how each fares in each future (Savage's minimax regret).

A network's regret in a future is the profit that the best of these networks would have earned more there. The safest
network is the one whose worst regret is least. It needs no odds on the futures.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...case.what_ifs import BASE
from ...plan.measures.rules import Breach
from ...plan.plan import Plan
from ...statuses import SolveStatus
from .. import proof

_NO_REGRET = 1e-7  # of the profit: the solver's noise


@dataclass(frozen=True)
class Outcome:
    """One network in one future."""

    plan: Plan | None
    status: SolveStatus
    problem: str  # why there is no plan
    broken: tuple[Breach, ...]  # the rules that the network cannot meet there
    regret: float | None = None  # against the most profitable network there that breaks no rule

    @property
    def expected_profit(self) -> float | None:
        return self.plan.expected_profit if self.plan else None


@dataclass(frozen=True)
class Network:
    """A design with the choices that go with it, and how it fares."""

    names: tuple[str, ...]  # of the plans that gave it
    plan: Plan  # the first of them
    outcomes: Mapping[str, Outcome]  # by future, as far as they are solved
    worst_regret: float | None  # None unless it has a plan in every future

    @property
    def name(self) -> str:
        return " = ".join(self.names)


@dataclass(frozen=True)
class Safest:
    """Of the networks that break a rule in the fewest futures, the one whose worst regret is least."""

    network: Network
    worst_regret: float
    worst_future: str | None  # None if it has no regret anywhere
    insurance_cost: float  # the profit that it gives up against Base's network, if nothing changes
    is_clear: bool  # False if its lead on the next network is within the solves' gaps, or a solve failed
    passed_over: tuple[Network, ...]  # they have less regret, but break a rule in more futures


def with_regrets(rivals: Mapping[str, Outcome]) -> dict[str, Outcome]:
    """The outcomes of one future, by network. A profit that is earned by breaking a rule is no yardstick."""
    solved = {name: outcome.plan.expected_profit for name, outcome in rivals.items() if outcome.plan}
    lawful = [profit for name, profit in solved.items() if not rivals[name].broken]
    best = max(lawful or solved.values(), default=0.0)
    outcomes = dict(rivals)
    for name, profit in solved.items():
        regret = best - profit
        outcomes[name] = replace(rivals[name], regret=regret if regret > _NO_REGRET * abs(best) else 0.0)
    return outcomes


def _broken_futures(network: Network) -> int:
    return sum(bool(outcome.broken) for outcome in network.outcomes.values())


def safest_of(networks: Sequence[Network]) -> Safest | None:
    whole = [(network, network.worst_regret) for network in networks if network.worst_regret is not None]
    if not whole:
        return None
    fewest = min(_broken_futures(network) for network, _ in whole)
    eligible = [(network, regret) for network, regret in whole if _broken_futures(network) == fewest]
    # The sort is stable, so a tie goes to Base.
    (chosen, worst_regret), *others = sorted(eligible, key=lambda pair: pair[1])

    worst_future = None
    if worst_regret:
        worst_future = next(name for name, outcome in chosen.outcomes.items() if outcome.regret == worst_regret)
    base = next((network for network in networks if BASE in network.names), chosen)
    usual, insured = base.outcomes[BASE].expected_profit, chosen.outcomes[BASE].expected_profit
    insurance_cost = 0.0 if usual is None or insured is None else usual - insured
    # A network that was not solved somewhere could be safer still. One that is infeasible there could not.
    outcomes = [outcome for network in networks for outcome in network.outcomes.values()]
    is_clear = all(outcome.plan or outcome.status == SolveStatus.INFEASIBLE for outcome in outcomes)
    if is_clear and others:
        runner_up, next_regret = others[0]
        plans = [one.plan for network in (chosen, runner_up) for one in network.outcomes.values() if one.plan]
        is_clear = not proof.is_within_gaps(next_regret - worst_regret, *plans)
    passed_over = tuple(network for network, regret in whole if regret < worst_regret)
    return Safest(chosen, worst_regret, worst_future, insurance_cost, is_clear, passed_over)
