"""Every view of every page, without a browser, on cases that the bundled ones are unlike."""

import time

from builders import forward, random_mix
from streamlit.testing.v1 import AppTest

from tiresc_core.resources import ROOT
from tiresc_core.workspace import Draft
from tiresc_ui.session import Session

PAGES = ("data", "results", "tradeoffs", "sensitivity", "compare")
CHOICES = {"Risk": "risk_test", "The weights": "weights_view"}


def finished(app):
    """Runs the page until its solves have ended, and gives its text."""
    session = app.run().session_state.session
    while running := [task for task in (session.task, *session.jobs.values()) if task and not task.is_done]:
        while not all(task.is_done for task in running):
            time.sleep(0.02)
        app.run()
    assert not app.exception and not app.error
    return " ".join(element.proto.body for element in app.get("html"))


def every_view(case, pages=PAGES, but=()):
    """The text of each page and tab."""
    app, session = AppTest.from_file(ROOT / "app.py", default_timeout=120), Session()
    session.open(Draft.of(case))
    app.session_state.session = session
    texts = {"network": finished(app)}
    for page in pages:
        finished(app.switch_page(f"pages/{page}.py"))
        for label in [tab.label for tab in app.tabs if tab.label not in but]:
            app.session_state[f"{page}_tab"] = label
            texts[label] = finished(app)
            for control in [
                group for group in app.get("button_group") if group.key and group.key == CHOICES.get(label)
            ]:
                for option in control.options[1:3]:
                    app.session_state[f"{page}_tab"], app.session_state[control.key] = label, option
                    texts[option] = finished(app)
    return texts


def test_a_case_with_no_reverse_chain():
    texts = every_view(forward())
    assert "opens no site; it earns the same as today" in texts["network"]
    assert "Weight of profit" in texts
    assert "new tires reach customers" in texts["Flows"]
    assert not {"Is it legal?", "CO₂", "Free tire (β)", "What less CO₂ costs", "Regret"} & set(texts)


def test_a_case_with_every_subject():
    texts = every_view(random_mix(147), ("results", "sensitivity"), but=("What matters most",))
    assert {"Is it legal?", "Regret", "Risk aversion"} <= set(texts)
    assert "tonnes of CO₂" in texts["CO₂"] and "the offer" in texts["Free tire (β)"]
