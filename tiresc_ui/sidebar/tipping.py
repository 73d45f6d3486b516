"""Why a slider did nothing, and how far it must go before it does."""

from collections.abc import Callable

from tiresc_core.analysis.sensitivity.tipping import tipping_point
from tiresc_core.case.case import Case
from tiresc_core.errors import CaseError
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import plan_inputs
from tiresc_core.solve.control import Control
from tiresc_core.statuses import OptionStatus
from tiresc_core.views import changes
from tiresc_core.words import exact

from ..jobs import quietly
from ..session import Outcome, session
from .slider_list import Slider


def _next_change(
    now: Outcome, slider: Slider, directions: list[list[float]], differs: Callable[[Plan], bool]
) -> list[float] | None:
    """The nearest value that changes the plan, in the first direction that has one.

    It is a list of that value, an empty list if no value does, and None until that is known.
    """

    def varied(value: float) -> Case:
        draft = now.draft.with_change(slider.change(value))
        if draft.request is None:
            raise CaseError(draft.problems)
        return draft.request.case

    def search(control: Control) -> list[float]:
        for values in directions:
            found = tipping_point(now.plan, varied, values, differs, control)
            if found is not None:
                return [found]
        return []

    if session().is_slow:
        return None
    return quietly("tipping", (now.draft.problem, slider.key, tuple(directions[0][:1])), search)


def _why_beta_does_nothing(now: Outcome, slider: Slider, higher: list[float]) -> str:
    inputs = plan_inputs(now.plan)
    if inputs.options[str(inputs.free_tire_option)].status == OptionStatus.OFF:
        return "The free-tire offer is forced off, so β does not matter."
    if now.plan.beta:
        return "No tire is collected, so none is given away."
    found = _next_change(now, slider, [higher], lambda other: other.beta is not None)
    if found is None:
        return "The free-tire offer stays off, so β does not matter."
    if found:
        return f"The offer stays off until β = {exact(found[0])}."
    return f"The offer stays off, from here up to β = {exact(slider.top)}."


def why_nothing_changed(now: Outcome, slider: Slider, was: float) -> str:
    higher = [value for value in slider.stops if value > slider.value]
    lower = [value for value in reversed(slider.stops) if value < slider.value]
    if slider.input == "beta":
        return _why_beta_does_nothing(now, slider, higher)
    directions = [higher, lower] if slider.value > was else [lower, higher]
    found = _next_change(now, slider, directions, lambda other: not changes.is_same(now.plan, other))
    if found is None:
        return "The same plan is still the best."
    if not found:
        return "The same plan is the best wherever this slider stands."
    side = "up" if found[0] > slider.value else "down"
    return f"The same plan is still the best; it changes when this goes {side} to {slider.text(found[0])}."
