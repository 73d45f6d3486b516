"""Why a case has no plan, in the planner's terms.

Doing nothing is always feasible, so the trouble is always what a site that is forced open must do. An elastic solve
lets those duties fall short, as little as possible. The shortfall gives the amounts, and its dual prices name every
rule that takes part, whatever the conflict is.
"""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..case.inputs import Inputs
from ..model.goals import aim_block
from ..model.reverse import most_output
from ..terms import Aim
from ..words import listing, percent, sentence, short
from .highs import Halted, Lp
from .incumbent import Incumbent
from .matrix import Array, Compiled, Matrix
from .search import search

_DUTIES = {  # the rule, with its words for one site, for several, and for what is possible
    "return_minimum": ("needs {} tires", "need {} tires", "can be collected"),
    "forward_minimum": ("must ship {} new tires", "must ship {} new tires", "can be made and shipped"),
    "recycling": (
        "must recycle {} tonnes from its stockpile",
        "must recycle {} tonnes from their stockpiles",
        "can be recycled and sold",
    ),
}
_SUPPLY = "the number of used tires there are"
_LIMITS = {
    **dict.fromkeys(("used_tire_supply", "nationwide_limit", "return_capacity"), _SUPPLY),
    **dict.fromkeys(("factory_ceiling", "forward_capacity"), "the factories' capacity"),
    "willingness": "the share of tires that customers are willing to return",
}
_TINY = 1e-7


class _Conflict:
    def __init__(self, compiled: Compiled, inputs: Inputs, pinned: Mapping[int, float]) -> None:
        self.compiled, self.inputs = compiled, inputs
        self.base = compiled.matrix(aim_block(compiled.network, Aim("distance"), 0, {}), pinned)
        self.keys: list[Any] = [constraint.index() for constraint in compiled.constraints]
        of_design = self.base.column_of < self.base.binaries
        # A duty is the coefficient of `open` in its row.
        duty = np.bincount(self.base.row_of[of_design], self.base.value[of_design], minlength=len(self.keys))
        self.duties = {
            row: duty[row]
            for row, rule in enumerate(compiled.rules)
            if rule in _DUTIES and duty[row] > 0 and inputs.facilities[self.keys[row][1]].status == "open"
        }

    def elastic(self) -> Matrix:
        """The matrix with a shortfall column for each duty, and nothing else to minimise."""
        base, rows = self.base, np.array(list(self.duties), dtype=np.int32)
        row_of = np.r_[base.row_of, rows]
        order = np.argsort(row_of, kind="stable")
        # Early periods cost a little more, so that stock is not used to shift a shortfall into them.
        cost = [1 + 0.001 * self.inputs.periods[::-1].index(self.keys[row][-1]) for row in self.duties]
        return replace(
            base,
            lower=np.r_[base.lower, np.zeros(len(rows))],
            upper=np.r_[base.upper, list(self.duties.values())],
            cost=np.r_[np.zeros(len(base.cost)), cost],
            row_of=row_of[order],
            column_of=np.r_[base.column_of, len(base.cost) + np.arange(len(rows))][order].astype(np.int32),
            value=np.r_[base.value, -np.ones(len(rows))][order],
            row_upper=np.where(np.array(self.compiled.rules) == "free_tires", np.inf, base.row_upper),
        )

    def shortfalls(self, missing: Array, priced: set[int]) -> Iterator[str]:
        """For each kind of duty, who needs how much in the worst period, and how much is possible."""
        short_of = dict(zip(self.duties, missing, strict=True))
        for rule, (one, several, possible) in _DUTIES.items():
            groups = defaultdict(list)
            for row in self.duties:
                if self.compiled.rules[row] == rule and (row in priced or short_of[row] > _TINY):
                    groups[self.keys[row][0], self.keys[row][-1]].append(row)
            lacks = {key: sum(short_of[r] * self.base.row_unit[r] for r in rows) for key, rows in groups.items()}
            if not any(short_of[row] > _TINY for rows in groups.values() for row in rows):
                continue
            worst = max(lacks, key=lambda key: lacks[key])
            sites = list(dict.fromkeys(self.keys[row][1] for row in groups[worst]))
            need = sum(self.duties[row] * self.base.row_unit[row] for row in groups[worst])
            alike = {period for (_, period), lack in lacks.items() if np.isclose(lack, lacks[worst])}
            when = "a period" if len(alike) == len(self.inputs.periods) else f"in period {worst[1]}"
            needed, most = short(need), short(round(1 - lacks[worst] / need, 9) * need)
            if needed == most:
                needed, most = f"{need:,.10g}", f"{need - lacks[worst]:,.10g}"
            who = f"is forced open and {one}" if len(sites) == 1 else f"are forced open and together {several}"
            yield f"{listing(sites, 12)} {who.format(needed)} {when}; at most {most} {possible}."

    def limits(self, design: Array, priced: set[int]) -> Iterator[str]:
        d = self.inputs
        is_open = dict(zip(d.candidates, design > 0.5, strict=False))
        for row in sorted(priced):
            rule, key = self.compiled.rules[row], self.keys[row]
            if rule in _LIMITS:
                yield _LIMITS[rule]
            elif rule == "option_influence":
                yield from (f"option {name} being forced off" for name, o in d.options.items() if o.status == "off")
            elif rule in ("recycler_ceiling", "recycler_intake"):
                name, site = key[1], d.facilities[key[1]]
                ceiling = (1 + site.stretch) * d.largest_capacity.get((name, None), 0)
                if site.status == "closed":
                    yield f"{name} being forced closed"
                elif rule == "recycler_ceiling" and ceiling <= most_output(d):
                    yield f"the capacity of {name} ({short(ceiling)} tonnes a period at full stretch)"
                elif not is_open[name] and any(terms.stockpile for terms in d.tire_terms.values()):
                    yield f"{name} being unable to open and clear its stockpile"
                elif is_open[name]:
                    yield _SUPPLY
        rules = {self.compiled.rules[row] for row in priced}
        for rule, lacking, members in (
            ("forward_minimum", "factory", d.sites("factory")),
            ("forward_minimum", "tire customer", d.customers),
            ("return_minimum", "town with used tires", d.sources),
            ("return_minimum", "recycler", d.sites("recycling")),
            ("recycling", "material buyer", d.buyers),
        ):
            if rule in rules and not members:
                yield f"there being no {lacking}"


def _unreachable(aim: Aim) -> str:
    wishes = {
        "profit": lambda limit: f"a robust profit of {short(limit)}",
        "satisfaction": lambda limit: f"a satisfaction of {percent(limit)}",
        "distance": lambda limit: f"a return distance of no more than {short(limit)} tire-km",
    }
    return f"No plan reaches {' with '.join(wishes[goal](limit) for goal, limit in aim.limits)}. Ask for less."


def explain(
    compiled: Compiled, inputs: Inputs, pinned: Mapping[int, float], aim: Aim, should_halt: Callable[[], bool]
) -> str:
    conflict = _Conflict(compiled, inputs, pinned)
    matrix = conflict.elastic()
    incumbent, vertex = Incumbent(matrix, lambda value: 1e-9 * max(value, 1)), None
    lp = Lp(matrix, should_halt, cuts=False)
    with contextlib.suppress(Halted):
        if conflict.duties and search(incumbent, should_halt) and incumbent.best:
            vertex = incumbent.operate(lp, np.round(incumbent.best.x[: matrix.binaries]), np.inf)
    if vertex is None or vertex.value <= _TINY:
        if aim.limits and (vertex or not conflict.duties):
            return _unreachable(aim)
        forced = listing((name for name in inputs.candidates if inputs.facilities[name].status == "open"), 12)
        return f"No plan is possible with {forced} forced open. Leave some of them to the solver."
    priced = set(np.flatnonzero(~matrix.is_cut)[np.abs(lp.row_duals()) > _TINY].tolist())
    parts = ["No plan is possible.", *conflict.shortfalls(vertex.x[len(conflict.base.cost) :], priced)]
    if limits := list(dict.fromkeys(conflict.limits(vertex.x, priced))):
        parts.append(sentence(f"this is limited by {listing(limits, 8)}"))
    return " ".join([*parts, "Leave a forced decision to the solver, or change these amounts."])
