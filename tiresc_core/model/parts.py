"""The two stages of the model: one design, and a set of operations for each scenario or for all."""

from itertools import pairwise

from ..case.inputs import Inputs
from ..terms import ALL
from .algebra import Key, Part, Variable
from .bounds import FlowBounds
from .declarations import Assumption
from .lanes import FlowLanes

# Each period in which a decision can hold, with its stage: the period whose variable stands for it.
Stages = dict[str, str]


def periods_by_stage(stages: Stages) -> dict[str, list[str]]:
    """The periods that each variable holds for, in time order."""
    periods: dict[str, list[str]] = {}
    for period, stage in stages.items():
        periods.setdefault(stage, []).append(period)
    return periods


def _stages_of(site: str, inputs: Inputs) -> Stages:
    periods = inputs.periods_of(site)
    if inputs.settings.investment == "staged":
        return {period: period for period in periods}
    return dict.fromkeys(periods, periods[0])


class Design(Part):
    """What is decided before the scenario is known."""

    def __init__(self, inputs: Inputs, assumptions: Assumption) -> None:
        super().__init__(assumptions)
        self.lanes = FlowLanes(inputs)
        self.stages = {site: _stages_of(site, inputs) for site in inputs.candidates}

    def is_open(self, site: str, period: str) -> Variable:
        return self.open[site, self.stages[site][period]]


class Operations(Part):
    """What is made and moved. `run` is the scenario that they are for, or ALL."""

    def __init__(self, inputs: Inputs, design: Design, run: str, *, endless: bool) -> None:
        super().__init__(design.assumptions)
        self.design = design
        self.lanes = design.lanes
        self.stages = design.stages
        self.is_open = design.is_open
        self.run = run
        self.scenarios = tuple(inputs.probability) if run == ALL else (run,)
        self.previous = {period: before for before, period in pairwise(inputs.periods)}
        self.bounds = FlowBounds(inputs, self.lanes, self.scenarios, self.assumptions, endless=endless)

    def collected(self, *axes: str) -> dict[Key, list[Variable]]:
        """Variables that sum to the tires collected, by centre, tire or period.

        There are far fewer plants than towns, so the haul is the shorter sum wherever it is known to be equal.
        """
        if Assumption.HAUL_EQUALS_COLLECTION in self.assumptions:
            return self.by("haul", *axes)
        return self.by("collection", *axes)
