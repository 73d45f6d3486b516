"""`bound`, against the late messages of a slow browser."""

import pytest

from tiresc_ui import widgets


@pytest.fixture
def state(monkeypatch):
    monkeypatch.setattr(widgets.st, "session_state", {})
    return widgets.st.session_state


def test_a_late_report_of_an_old_value_is_no_edit(state):
    applied, drawn = [], []

    def slider(label, **options):
        drawn.append(options)

    def report(options, value):
        state[options["key"]] = value
        options["on_change"]()

    for value in (0.3, 0.5):  # a refresh draws the case as it was loaded, and then with its edits
        widgets.bound(slider, "Weight", "weight", value, applied.append)
    old, new = drawn
    assert old["key"] != new["key"]
    report(old, 0.3)
    report(new, 0.5)
    assert applied == []
    report(new, 0.6)
    widgets.bound(slider, "Weight", "weight", 0.6, applied.append)
    assert drawn[-1]["key"] == new["key"]
    report(drawn[-1], 0.5)
    assert applied == [0.6, 0.5]
