"""The first screen: the plan in a sentence, its key figures, the map, and the list or the card beside it."""

from functools import lru_cache, partial
from typing import NamedTuple

import streamlit as st

from tiresc_core.case import marks
from tiresc_core.case.case import inputs_of
from tiresc_core.case.rows import column_by_name
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import plan_inputs, result_of
from tiresc_core.statuses import SiteStatus
from tiresc_core.views.diagram import chain_diagram
from tiresc_core.views.maps.layers import plan_map, undecided_map
from tiresc_core.views.summary import recommendation, solver_status, tiles, working_today
from tiresc_core.words import count

from ..join_or_build import scheme_line
from ..leaving import go_to
from ..session import Outcome, session
from ..widgets import map_view, say, tile_row
from .card import card, force_buttons
from .panel import panel

_MOST_LISTED = 60
_map_of = lru_cache(maxsize=4)(plan_map)  # every click runs the page again, mostly with the same plan


class _Pick(NamedTuple):
    """The decision whose card is open."""

    case_title: str  # so that the card does not follow into another case
    table: str
    name: str


@st.dialog("How the chain works", width="large")
def _chain() -> None:
    st.image(chain_diagram(), width="stretch", alt="The forward and reverse chains, and the three goals")
    say("No plan is best at all three goals. TireSC finds the best balance, by the weights in the sidebar.")


def _open_card(table: str, name: str) -> None:
    st.session_state.picked_decision = _Pick(session().draft.title, table, name)


def _close_card() -> None:
    st.session_state.picked_decision = None


def _picked(plan: Plan) -> _Pick | None:
    pick: _Pick | None = st.session_state.get("picked_decision")
    if pick is None or pick.case_title != session().draft.title:
        return None
    inputs = plan_inputs(plan)
    known = inputs.facilities if pick.table == "facilities" else inputs.options
    return pick if pick.name in known else None


def _links() -> None:
    if st.button("How the chain works", icon=":material/account_tree:", type="tertiary", help="See it in one picture."):
        _chain()
    if assumed := len(marks.assumed(session().tables)):
        help = "TireSC supplied these values. See which of them matter most, and replace them with your own."
        if st.button(f"{count(assumed, 'value')} to confirm", icon=":material/checklist:", type="tertiary", help=help):
            st.session_state.data_tab = "Values to confirm"
            go_to("data")


def _figures_and_map(outcome: Outcome, page: str, pick: _Pick | None) -> None:
    plan = outcome.plan
    if not result_of(plan).is_fallback:
        tile_row(tiles(plan, outcome.today))
    site = pick.name if pick and pick.table == "facilities" else None
    map_view(page, "network_map", "fill", on_site=partial(_open_card, "facilities"), picked=site)


def _footnote(outcome: Outcome) -> str:
    status = solver_status(outcome.plan)
    if working_today(outcome.plan, outcome.today):
        return status
    why = "was not solved in time" if outcome.is_today_unsolved else "has no working network"
    return f"{status} Today {why}, so nothing is compared with it."


def plan_screen(outcome: Outcome) -> None:
    plan, pick = outcome.plan, _picked(outcome.plan)
    # The map takes longest, so it is made first: a new sentence must not stand above the last plan's map.
    page = _map_of(plan, existing=outcome.request.existing, today=working_today(plan, outcome.today))
    with st.container(key="answers"):  # always there, so that the map keeps its place, and its frame, in the page
        scheme_line()
        say(recommendation(plan, outcome.today), "lead")
    with st.container(horizontal=True, wrap=False, key="first_screen"):
        with st.container(key="figures_and_map"):
            _figures_and_map(outcome, page, pick)
        with st.container(key="beside_map"), st.container(key="beside_map_contents"):
            if pick:
                card(plan, outcome.today, pick.table, pick.name, close=_close_card)
            else:
                _links()
                panel(plan, outcome.request.existing, _open_card)
    if outcome.is_final:
        say(_footnote(outcome), "quiet")


def waiting_screen() -> None:
    """Until the goals can be balanced: the case's towns and sites, and then the plan for profit alone."""
    if plan := session().live.plan_for_profit:
        page = _map_of(plan)
        say(f"A first answer, for profit alone. {recommendation(plan, None)}", "lead")
        tile_row(tiles(plan, None))
        map_view(page, "first_answer_map", "fill")
    elif case := session().draft.case:
        map_view(undecided_map(inputs_of(case)), "undecided_map", "fill")


def _not_left_to_the_plan() -> list[tuple[str, str]]:
    """The table and name of each, be it forced on the map or in the data."""
    tables = session().draft.overlaid_tables
    roles = column_by_name(tables, "facilities", "role")
    found = []
    for table in ("facilities", "crm_options"):
        for name, status in column_by_name(tables, table, "status").items():
            is_factory = table == "facilities" and roles[name] == "factory"
            if status not in (None, SiteStatus.OPTIONAL) and not is_factory:
                found.append((table, name))
    return found


def forced_decisions() -> None:
    """With no plan there is no map, so this is where a forced decision is released."""
    forced = _not_left_to_the_plan()
    if not forced:
        return
    st.subheader("Forced decisions", anchor=False, help="Releasing one of these may make a plan possible.")
    with st.container(horizontal=True):
        for table, name in forced[:_MOST_LISTED]:
            with st.container(width=290):
                force_buttons(table, name, name)
