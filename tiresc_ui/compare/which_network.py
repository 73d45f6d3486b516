"""The first tab of Compare: the networks of the case's what-ifs, each tried in every future."""

import streamlit as st

from tiresc_core.analysis.futures.what_ifs import WhatIfStudy
from tiresc_core.case.edits.scaling import INPUTS, inputs_in_use
from tiresc_core.case.what_ifs import BASE, Change, with_what_if
from tiresc_core.views import futures
from tiresc_core.words import listing, percent

from .. import what_ifs
from ..handouts import handouts
from ..session import session
from ..widgets import say
from .side_by_side import maps

_MOST_MAPS = 6
_USUAL_QUESTIONS = (("tire_demand", -20), ("tire_demand", 20), ("freight", 20), ("material_price", -30))


def _usual_what_ifs() -> dict[str, Change]:
    """Those whose input the case has, by name."""
    in_use = inputs_in_use(session().tables)
    usual = {}
    for name, change in _USUAL_QUESTIONS:
        if name in in_use:
            usual[f"{INPUTS[name].label} {percent(change / 100, signed=True)}"] = Change(name, percent=change)
    return usual


def _add_usual_what_ifs() -> None:
    tables = session().tables
    for name, change in _usual_what_ifs().items():
        tables = with_what_if(tables, name, [change])
    session().workspace.edit(tables, "Added the usual what-ifs")
    what_ifs.run_unless_fresh()


def _how_to_begin() -> None:
    say(futures.QUESTION, "lead")
    say(
        "A network is built once, and the future may differ from the forecast. Name the futures that worry you as "
        "what-ifs. TireSC finds the best network for each, tries every network in every future, and says here which "
        "one you would regret least."
    )
    say("To make one, move the sliders in the sidebar or force a site on the map, and press Keep as what-if.")
    if usual := _usual_what_ifs():
        help = f"Adds {listing(usual)} to the case, and runs them. You can rename or delete them."
        st.button("Start with the usual what-ifs", type="primary", on_click=_add_usual_what_ifs, help=help)


def _hand_out(study: WhatIfStudy) -> None:
    base, results = study.plans.get(BASE), what_ifs.results()
    if base and base.plan and study.complete and results and not results.is_out_of_date:
        handouts({BASE: base.plan}, {BASE: session().draft.existing})


def _networks_in_futures(study: WhatIfStudy) -> None:
    if not study.networks:
        for caution in futures.futures_cautions(study):
            say(caution)
        return
    say(futures.insurance_sentence(study), "lead")
    if cautions := futures.futures_cautions(study):
        say(" ".join(cautions))
    st.html(f"<style>{futures.STYLE}</style>{futures.futures_html(study)}")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        say(futures.futures_key(study), "quiet")
        _hand_out(study)
    if study.complete:  # each new network would change the maps' common scale, and redraw them all
        shown = study.networks[:_MOST_MAPS]
        maps({network.name: network.plan for network in shown}, "network_map")
        if len(shown) < len(study.networks):
            say(f"The maps show the first {_MOST_MAPS} networks. “Plans side by side” can show any.", "quiet")


def which_network_tab() -> None:
    if what_ifs.names():
        what_ifs.run_all(_networks_in_futures)
    else:
        _how_to_begin()
