"""The idea behind TireSC, and how far it reproduces the published study."""

import pandas as pd
import streamlit as st

from tiresc_core.analysis.paper import CITATION, INDEPENDENT, claims, verdict
from tiresc_core.views.diagram import chain_diagram
from tiresc_ui import shell
from tiresc_ui.jobs import computed
from tiresc_ui.widgets import say, text_table

shell.enter()
say("A tire maker can take its used tires back and sell what they are made of. Where, and how much?", "lead")
st.image(chain_diagram(), width=924, alt="The forward and reverse chains, and the three goals")
say(
    "No plan is best at all three goals. Each goal has a best and a worst level, and TireSC finds the plan that comes "
    "nearest to the best ones, by the weights in the sidebar."
)
st.subheader("The published results, beside ours", anchor=False)
say(
    f"The model is from {CITATION}. Our figures are solved now, from the bundled case “Iran, as published in 2018”.",
    "quiet",
)
if found := computed("paper", "paper", "Solving the published case", claims):
    say(verdict(found))
    table = pd.DataFrame(found, columns=["Result", "The paper", "TireSC", "Verdict", "How much that proves"])
    text_table(table, index=False, marked=lambda cell, _: cell == INDEPENDENT)
