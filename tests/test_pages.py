"""Every view of every page, without a browser, on cases that the bundled ones are unlike."""

import ast
import time

import pytest
from builders import forward, random_mix, with_awkward_names
from streamlit.testing.v1 import AppTest

from tiresc_core.case.what_ifs import Change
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


def every_view(case, pages=PAGES, but=(), look=lambda app: None):
    """The text of each page and tab. `look` is shown each one."""
    app, session = AppTest.from_file(ROOT / "app.py", default_timeout=120), Session()
    session.open(Draft.of(case))
    app.session_state.session = session
    texts = {"network": finished(app)}
    look(app)
    for page in pages:
        finished(app.switch_page(f"pages/{page}.py"))
        for label in [tab.label for tab in app.tabs if tab.label not in but]:
            app.session_state[f"{page}_tab"] = label
            texts[label] = finished(app)
            look(app)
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


def test_results_of_an_earlier_case_are_marked(iran):
    app, session = AppTest.from_file(ROOT / "app.py", default_timeout=120), Session()
    session.open(Draft.of(iran))
    app.session_state.session = session
    finished(app)
    assert "The closest call" in finished(app.switch_page("pages/sensitivity.py"))

    def free_tire_tab():
        app.session_state.sensitivity_tab = "Free tire (β)"
        app.run()
        app.session_state.sensitivity_tab = "Free tire (β)"
        return finished(app), " ".join(warning.value for warning in app.warning)

    text, warned = free_tire_tab()
    assert "chooses the offer from β = 60" in text and "it earns no money at any β shown" in text and not warned
    session.move(Change("goals.weight", ("profit",), value=0.4))
    assert "out of date" in free_tire_tab()[1]
    next(button for button in app.button if button.label == "Run again").click()
    text, warned = free_tire_tab()
    assert "chooses the offer from β = 60" not in text and not warned and len(app.get("plotly_chart")) == 1


def markup_in(app):
    """Each text that the browser reads as HTML or as Markdown, and whether it is HTML."""
    for node in (*app.main, *app.sidebar):
        for field in ("body", "label", "help", "text"):
            text = getattr(node.proto, field, None)
            if isinstance(text, str):
                yield text, node.type == "html"
        if node.type == "button_group":
            yield from ((option.content, False) for option in node.proto.options)


def test_a_case_with_every_subject_whose_names_stay_text_on_every_tab():
    sent, case = [], with_awkward_names(random_mix(147))
    texts = every_view(case, but=("What matters most",), look=lambda app: sent.extend(markup_in(app)))
    assert {"Is it legal?", "Regret", "Risk aversion"} <= set(texts)
    assert "tonnes of CO₂" in texts["CO₂"] and "the offer" in texts["Free tire (β)"]
    assert [text for text, is_html in sent if "<b>x</b>" in text or ("*x*" in text and not is_html)] == []
    for escaped in ("&lt;b&gt;x&lt;/b&gt;", r"\<b\>x"):
        assert any(escaped in text for text, _ in sent)


@pytest.mark.parametrize("page", sorted((ROOT / "pages").glob("*.py")), ids=lambda page: page.stem)
def test_a_page_enters_the_shell_before_it_draws(page):
    """A link to a cold server skips app.py. The browser tests follow two such links."""
    statements = ast.parse(page.read_text(encoding="utf-8")).body
    calls = [node for node in statements if isinstance(node, ast.Expr | ast.If | ast.With)][1:]  # after its docstring
    assert ast.unparse(calls[0]) == "shell.enter()"
