"""The first screen: the plan in a sentence, its key figures, the map, and the list or the card beside it."""

from functools import lru_cache, partial

import streamlit as st

from tiresc_core.case import marks
from tiresc_core.case.rows import records
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import plan_inputs, result_of
from tiresc_core.views.diagram import chain_diagram
from tiresc_core.views.maps.layers import plan_map
from tiresc_core.views.summary import recommendation, solver_status, tiles, working_today
from tiresc_core.words import count

from ..session import Outcome, session
from ..widgets import map_view, say, tile_row
from .card import card, force_buttons
from .panel import panel

_MOST_LISTED = 60
_map_of = lru_cache(maxsize=4)(plan_map)


@st.dialog("How the chain works", width="large")
def _chain() -> None:
    st.image(chain_diagram(), width="stretch", alt="The forward and reverse chains, and the three goals")
    say("No plan is best at all three goals. TireSC finds the best balance, by the weights in the sidebar.")


def _pick(table: str, name: str) -> None:
    st.session_state.picked_decision = session().draft.title, table, name


def _picked(plan: Plan) -> tuple[str, str] | None:
    title, table, name = st.session_state.get("picked_decision", ("", "", ""))
    known = plan_inputs(plan).facilities if table == "facilities" else plan_inputs(plan).options
    return (table, name) if title == session().draft.title and name in known else None


def _links() -> None:
    if st.button("How the chain works", icon=":material/account_tree:", type="tertiary", help="See it in one picture."):
        _chain()
    if assumed := len(marks.assumed(session().tables)):
        help = "TireSC supplied these values. See which of them matter most, and replace them with your own."
        if st.button(f"{count(assumed, 'value')} to confirm", icon=":material/checklist:", type="tertiary", help=help):
            st.session_state.data_tab = "Values to confirm"
            st.switch_page("pages/data.py")


def plan_screen(outcome: Outcome) -> None:
    plan, picked = outcome.plan, _picked(outcome.plan)
    is_draft = outcome is not session().outcome
    say(recommendation(plan, outcome.today, "The best plan so far" if is_draft else "This plan"), "lead")
    with st.container(horizontal=True, wrap=False, key="first_screen"):
        with st.container(key="figures_and_map"):
            if not result_of(plan).is_fallback:
                tile_row(tiles(plan, outcome.today))
            site = picked[1] if picked and picked[0] == "facilities" else None
            map_view(_map_of(plan), "network_map", "fill", on_site=partial(_pick, "facilities"), picked=site)
        with st.container(key="beside_map"), st.container(key="beside_map_contents"):
            if picked:
                card(plan, *picked, close=partial(_pick, "", ""))
            else:
                _links()
                panel(plan, outcome.request.existing, _pick)
    if not is_draft:
        why = "was not solved in time" if outcome.is_today_unsolved else "has no working network"
        alone = f" Today {why}, so nothing is compared with it."
        say(solver_status(plan) + alone * (working_today(plan, outcome.today) is None), "quiet")


def forced_decisions() -> None:
    """With no plan there is no map, so this is where a forced decision is released."""
    forced = [
        (table, row[key])
        for table, key in (("facilities", "facility"), ("crm_options", "option"))
        for row in records(session().tables, table)
        if row["status"] not in (None, "optional") and row.get("role") != "factory"
    ]
    if forced:
        st.subheader("Forced decisions", anchor=False, help="Releasing one of these may make a plan possible.")
        with st.container(horizontal=True):
            for table, name in forced[:_MOST_LISTED]:
                with st.container(width=290):
                    force_buttons(table, name, name)
