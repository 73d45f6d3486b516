"""Tools for the open case: more candidate sites, road distances, and the empty template."""

import streamlit as st

from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.files.writing import workbook
from tiresc_core.case.inputs import Facility
from tiresc_core.errors import TireSCError
from tiresc_core.starter.building import empty_tables
from tiresc_core.starter.roads import DEFAULT_TIMEOUT, FetchedRoads, fetch_roads
from tiresc_core.starter.suggestions import MOST_SUGGESTED, models_in, suggest
from tiresc_core.views.style import ROLES
from tiresc_core.words import count

from ..session import session
from ..tasks import Task
from ..widgets import download, md

_MEND_FIRST = "Mend the data first."


def template_button() -> None:
    help = "A workbook with every sheet and column, and no data. Fill it in, and load it on the Data page."
    download("Empty template", lambda: workbook(empty_tables(), complete=True), "TireSC template.xlsx", help)


def _done(popover: str, *sentences: str) -> None:
    """Closes the popover, so that the change is in view and is not made twice."""
    st.session_state[popover] = False
    for sentence in reversed(sentences):  # a toast shows three lines, and the newest is on top
        st.toast(md(sentence), duration=15)


def _suggest() -> None:
    state, case = st.session_state, session().draft.case
    if case is None:
        return
    try:
        suggestion = suggest(case, state.suggest_like, state.suggest_count)
    except TireSCError as error:
        state.suggest_refused = f"No site was added: {error}."
        return
    label = f"Suggested {count(len(suggestion.sites), 'site')} like {state.suggest_like}"
    session().workspace.edit(tables_of(suggestion.case), label)
    _done("suggest_open", *suggestion.sentences)


def _rank_as_model(site: Facility) -> int:
    """Collection centres that stand alone are offered first, since more of those are what is usually wanted."""
    return 0 if site.role == "collection" and not site.needs else 1


def suggest_tool() -> None:
    case = session().draft.case
    help = "More candidate warehouses, centres or recyclers, at the towns that most cut tire-km."
    with st.popover("Suggest sites", icon=":material/add_location:", help=help, key="suggest_open", on_change="rerun"):
        if case is None or not models_in(inputs_of(case)):
            st.info("Add a warehouse, a centre or a recycler first, for new ones to be like." if case else _MEND_FIRST)
            return
        sites = inputs_of(case).facilities
        models = sorted(models_in(inputs_of(case)), key=lambda name: _rank_as_model(sites[name]))
        with st.form("suggest", border=False):
            st.selectbox(
                "Sites like",
                models,
                format_func=lambda name: f"{name} ({ROLES[sites[name].role][1].lower()})",
                key="suggest_like",
                help="The new sites take its role, costs and sizes. The solver then chooses among them.",
            )
            help = "Fewer are added if no other town would help."
            st.number_input("How many", 1, MOST_SUGGESTED, 5, key="suggest_count", help=help)
            st.form_submit_button("Add the candidates", on_click=_suggest, type="primary")
        if refusal := st.session_state.pop("suggest_refused", None):
            st.error(md(refusal))


def _fetch() -> None:
    state, case = st.session_state, session().draft.case
    if case is None:
        return
    address, replace, timeout = state.roads_address, state.roads_replace, state.roads_timeout

    def work(task: Task[FetchedRoads]) -> FetchedRoads:
        return fetch_roads(case, address, replace, timeout, lambda *counts: task.report(counts), task.stop)

    state.roads_last = address
    session().jobs["roads"] = Task(case, work)


def _cancel() -> None:
    if task := session().jobs.pop("roads", None):
        task.stop.set()


@st.fragment(run_every=0.5)
def _fetching() -> None:
    task = session().jobs.get("roads")
    if task and not task.is_done:
        if task.progress:
            done, total = task.progress
            st.progress(done / total, f"Fetched {done:,} of {total:,}")
        else:
            st.progress(0.0, "Asking the server")
        st.button("Cancel", key="cancel roads", on_click=_cancel, help="Stop, and leave the distances as they are.")
        return
    if task:
        del session().jobs["roads"]
        if task.result and task.key == session().draft.case:
            session().workspace.edit(tables_of(task.result.case), "Fetched road distances")
            st.session_state.roads_done = task.result.sentence
        else:
            cause = task.error or "the data was edited meanwhile; fetch the distances again"
            st.session_state.roads_refused = f"The case is as it was: {cause}."
    st.rerun()


def roads_tool() -> None:
    state = st.session_state
    help = "Fill this table from a routing server. Nothing is contacted until you ask."
    if sentence := state.pop("roads_done", None):
        _done("roads_open", sentence)
    is_fetching = "roads" in session().jobs
    with st.popover("Fetch road distances", icon=":material/route:", help=help, key="roads_open", on_change="rerun"):
        with st.container():
            if is_fetching:
                _fetching()
        with st.form("roads", border=False):
            st.text_input(
                "Address of your OSRM server",
                state.get("roads_last", ""),
                key="roads_address",
                placeholder="http://my-server:5000",
                help="It is sent the coordinates of the case's towns. Where it finds no route, there is no lane.",
            )
            help = "How long the server may take over each request."
            st.number_input(
                "Time-out (s)", 1.0, 3600.0, DEFAULT_TIMEOUT, step=5.0, format="%g", key="roads_timeout", help=help
            )
            help = "Otherwise only the missing ones are filled in. A lane that you ruled out stays so."
            st.checkbox("Replace the distances in the table", key="roads_replace", help=help)
            is_off = is_fetching or session().draft.case is None
            st.form_submit_button("Fetch", on_click=_fetch, type="primary", disabled=is_off)
        if refusal := state.pop("roads_refused", None):
            st.error(md(refusal))
