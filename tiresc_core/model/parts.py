"""The parts of the model: one design, and a set of operations for each scenario or for all."""

from typing import Any

from ..case.inputs import Inputs
from ..terms import ALL
from .algebra import Part
from .lanes import Lanes
from .volumes import Volumes


class Design(Part):
    def __init__(self, d: Inputs) -> None:
        super().__init__()
        self.lanes = Lanes(d)
        # For each site, the periods in which it can be open, each with the period whose decision holds then.
        self.stages: dict[str, dict[str, str]] = {}
        for name in d.candidates:
            periods = d.periods_of(name)
            is_staged = d.settings.investment == "staged"
            self.stages[name] = {period: period if is_staged else periods[0] for period in periods}

    def is_open(self, site: str, period: str) -> Any:
        return self.open[site, self.stages[site][period]]


class Operations(Part):
    """`run` is the scenario that they are for, or ALL."""

    def __init__(self, d: Inputs, design: Design, run: str, *, endless: bool) -> None:
        super().__init__()
        self.design, self.run = design, run
        self.lanes, self.stages, self.is_open = design.lanes, design.stages, design.is_open
        self.scenarios = tuple(d.probability) if run == ALL else (run,)
        self.previous = dict(zip(d.periods[1:], d.periods, strict=False))
        self.most = Volumes(d, design.lanes, self.scenarios, endless=endless)
