"""What is said of networks in their futures, of the scheme, and of plans that close sites. Worked by hand."""

from dataclasses import replace

import pandas as pd
import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, altered, reverse, site, tire
from streamlit.testing.v1 import AppTest
from test_pages import finished

import tiresc
from tiresc_core.analysis.futures.what_ifs import run_what_ifs
from tiresc_core.analysis.scheme import join_or_build
from tiresc_core.resources import ROOT
from tiresc_core.solve.control import Control
from tiresc_core.statuses import SolveStatus
from tiresc_core.views import futures
from tiresc_core.views.charts.challenges import reversal
from tiresc_core.views.comparison_table import decision_grid
from tiresc_core.views.join_or_build import fee_phrase, fee_table, scheme_notes, scheme_sentence
from tiresc_core.views.networks import decisions, design, network_change
from tiresc_core.views.verdict import held_in_all
from tiresc_core.workspace import Draft
from tiresc_ui.session import Session


def richest(case):
    return tiresc.solve(case, objective="profit")


def member(fee=2, **changes):
    """100 tires are sold, at a fee each. The 200 used ones would earn 1,000, through a centre that costs 1,050."""
    old = site("Old depot", "warehouse", forward_max=1000, existing="yes", running_cost=30, closing_cost=5)
    tables = {
        "settings": {"currency": "EUR", "compliance_today": "scheme"},
        "facilities": [FACTORY, DEPOT, old, CENTRE | {"fixed_cost": 1050}, PLANT],
        "capacities": [("F", "car", None, 1000), ("R", None, None, 100)],
        "tires": [tire(mass_kg=10, scheme_fee=fee)],
        "tire_demand": [("B", "car", None, None, 100)],
        "obligations": [{"obligation": "Law", "counts": "collected", "of": "arising", "at_least": 0.5}],
    }
    return reverse(**tables | changes)


def two_centres(*what_ifs, **changes):
    """A used tire earns 5. Of the 200, Small takes 100 and costs 100, and Large takes all and costs 550."""
    centres = [
        site("Small", "collection", return_max=100, fixed_cost=100),
        site("Large", "collection", return_max=1000, fixed_cost=550),
    ]
    rows = [{"what_if": name, "input": "used_tires", "percent": change} for name, change in what_ifs]
    return reverse(facilities=[*centres, PLANT], what_ifs=rows, settings={"currency": "EUR"}, **changes)


@pytest.fixture(scope="module")
def study():
    return run_what_ifs(richest(two_centres(("<i>Few", -50), ("More", 1))))


def test_the_table_merges_networks_and_gives_profit_and_regret(study):
    table = futures.futures_table(study)
    assert list(table.columns) == ["Base", "<i>Few", "More", "Worst regret"]
    assert list(table.loc["Base = More"]) == ["450 (best)", "−50 (regret 450)", "460 (best)", "450"]
    assert list(table.loc["<i>Few"]) == ["400 (regret 50)", "400 (best)", "400 (regret 60)", "60"]
    assert futures.rows(study)[1].difference == "Opens Small; does not open Large"
    assert "<i>" not in futures.futures_html(study)


def test_one_sentence_names_the_safest_network_and_its_price(study):
    assert futures.insurance_sentence(study) == (
        "The network of “<i>Few” has the least worst regret (60 EUR, in the future “More”), "
        "and that insurance costs 50 EUR if nothing changes."
    )
    assert "collects 50% of used tires, and the Base network 100%" in futures.futures_cautions(study)[0]
    assert "known once" in futures.insurance_sentence(replace(study, complete=False))


def test_a_lead_within_the_gaps_names_no_safest_network(study):
    def unproven(network):
        outcomes = {
            future: replace(outcome, plan=altered(outcome.plan, status=SolveStatus.TIME_LIMIT, gap=0.9))
            for future, outcome in network.outcomes.items()
        }
        return replace(network, outcomes=outcomes)

    rough = replace(study, networks=tuple(map(unproven, study.networks)))
    assert futures.insurance_sentence(rough).startswith("No network is clearly the safest")
    assert not any(row.is_safest for row in futures.rows(rough))
    assert futures.futures_table(rough).loc["<i>Few", "Base"] == "400 (≈ best)"


def test_a_broken_rule_is_shown_in_its_cell():
    law = [{"obligation": "Law", "counts": "collected", "of": "arising", "at_least": 0.9}]
    study = run_what_ifs(richest(two_centres(("Few", -50), obligations=law, tires=[tire(mass_kg=10)])))
    assert futures.futures_table(study).loc["Few", "Base"].endswith("Law broken)")
    assert futures.insurance_sentence(study).startswith("The Base network has the least worst regret")


@pytest.mark.parametrize(("fee", "answer", "fees"), [(2, "Leave", 200), (0.25, "Stay in", 25)])
def test_join_or_build(fee, answer, fees):
    found = join_or_build(member(fee), Control())
    assert scheme_sentence(found) == (
        f"{answer} the scheme: meeting the law on our own costs 50 EUR, against {fees} EUR in fees over 1 period."
    )
    assert list(fee_table(found).loc["car"]) == [str(fee), "0.5"]
    assert fee_phrase(found) == f"Break-even fee: 0.5 a tire, against {fee}."
    rough = replace(found, own=altered(found.own, status=SolveStatus.TIME_LIMIT, gap=0.5))
    assert scheme_sentence(rough).startswith("Too close to call")


def test_a_site_that_closes_is_told_from_one_that_is_kept_or_never_built():
    closing, keeping = richest(member()), richest(member().with_status({"Old depot": "open"}))
    headings = {decision.name: decision.heading for decision in decisions(closing)}
    assert (headings["Old depot"], headings["C"], headings["D"]) == ("Close", "Open", "Do not convert")
    assert design(closing) != design(keeping)
    assert (network_change(keeping, closing), network_change(closing, keeping)) == (
        "closes Old depot",
        "keeps Old depot",
    )
    assert list(decision_grid({"A": closing, "B": keeping}).loc["Old depot"]) == ["closes", "kept"]
    assert held_in_all({"A": closing, "B": closing}).startswith("What holds in both: close Old depot; open C")
    (point,) = tiresc.why_not(closing, only="Old depot").points
    assert reversal(closing, point) == "Keep Old depot"


def test_an_assumed_fee_is_called_so():
    marks = pd.DataFrame([{"table": "tires", "row": "car", "column": "scheme_fee", "supplied": 2}])
    found = join_or_build(member().with_table("assumed", marks), Control())
    assert "against an assumed 200 EUR" in scheme_sentence(found)
    assert scheme_notes(found)[-1].startswith("This rests on 1 assumed value, the fee among them")


def test_the_answer_comes_without_a_click_and_outlives_the_session(monkeypatch):
    def network_page(session):
        app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
        app.session_state.session = session
        finished(app)  # a solve can end just after the page is drawn, and no timer runs here to draw it again
        return finished(app)

    first = Session()
    first.open(Draft.of(member()))
    assert "Leave the scheme" in network_page(first)
    monkeypatch.setattr("tiresc_ui.join_or_build.join_or_build", None)  # to solve it again would fail
    assert "Leave the scheme" in network_page(Session(first.document))
