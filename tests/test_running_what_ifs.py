"""What-ifs: their plans, each network in each future, and the safest network. All worked out by hand."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pptx
import pytest
from builders import CENTRE, FACTORY, PLANT, forward, random_business, site, tire, weighed
from pytest import approx

import tiresc
from tiresc_core.analysis.designs import design_in
from tiresc_core.analysis.futures.what_ifs import fingerprint
from tiresc_core.cli import main
from tiresc_core.solve.cache import CACHE

SMALL = site("Small", "warehouse", forward_max=100, fixed_cost=50)
LARGE = site("Large", "warehouse", forward_max=300, fixed_cost=120)


def row(name, changed, only=None, **amount):
    return {"what_if": name, "input": changed, "only": only, **amount}


@pytest.fixture(scope="module")
def case():
    """At a margin of 6, 100 tires need only Small. Twice as many need Large, which costs 70 more."""
    what_ifs = [
        row("Boom", "tire_demand", percent=100),
        row("Slump", "tire_demand", percent=-50),
        row("No Small", "facilities.status", "Small", value="closed"),
    ]
    return forward(facilities=[FACTORY, SMALL, LARGE], what_ifs=what_ifs)


@pytest.fixture(scope="module")
def study(case):
    return tiresc.run_what_ifs(case)


def test_identical_networks_are_merged_and_a_choice_is_no_future(study):
    assert list(study.plans) == ["Base", "Boom", "Slump", "No Small"]
    assert study.futures == ("Base", "Boom", "Slump")
    assert [network.names for network in study.networks] == [("Base", "Slump"), ("Boom", "No Small")]


def test_profit_and_regret_of_each_network_in_each_future(study):
    small, large = (
        [(one.expected_profit, one.regret) for one in network.outcomes.values()] for network in study.networks
    )
    assert small == [approx((550, 0)), approx((550, 530)), approx((250, 0))]
    assert large == [approx((480, 70)), approx((1080, 0)), approx((180, 70))]


def test_the_safest_network_and_what_that_insurance_costs(study):
    safest = study.safest
    assert safest.network.plan.open_facilities == ("Large",) and safest.is_clear
    assert (safest.worst_regret, safest.insurance_cost) == approx((70, 70))


def test_all_plans_share_the_goal_levels_of_base(study):
    plans = [point.plan for point in study.plans.values()]
    plans += [outcome.plan for network in study.networks for outcome in network.outcomes.values()]
    assert len(plans) == 10 and all(plan.levels == plans[0].levels for plan in plans)


def test_a_network_that_breaks_the_law_is_no_yardstick_and_is_passed_over():
    case = weighed(
        facilities=[CENTRE | {"return_max": 100}, site("C2", "collection", return_max=100, fixed_cost=900), PLANT],
        obligations=[{"obligation": "law", "counts": "collected", "of": "arising", "at_least": 0.5}],
        what_ifs=[row("Strict", "obligations.at_least", value="1")],
    )
    study = tiresc.run_what_ifs(tiresc.solve(case, objective="profit"))
    usual, strict = (network.outcomes["Strict"] for network in study.networks)
    assert [breach.name for breach in usual.broken] == ["law"] and not strict.broken
    assert (usual.expected_profit, strict.expected_profit, strict.regret) == approx((500, 100, 0))
    assert study.safest.network.names == ("Strict",) and study.safest.insurance_cost == approx(400)
    assert [network.name for network in study.safest.passed_over] == ["Base"]
    assert list(study.table()["Broken rules"]) == ["", "law", "", ""]


@pytest.mark.parametrize(("seed", "sourcing"), [(5, "split"), (9, "single")])
def test_a_network_in_its_own_future_scores_as_its_plan_does(seed, sourcing):
    """These cases close sites, the first of them late. So all of a design is fixed, and nothing more."""
    what_ifs = pd.DataFrame([row("Slump", "tire_demand", percent=-40)])
    study = tiresc.run_what_ifs(random_business(seed, sourcing).with_table("what_ifs", what_ifs))
    assert study.plans["Base"].plan.closes_in
    for network in study.networks:
        assert {design_in(outcome.plan) for outcome in network.outcomes.values()} == {design_in(network.plan)}
        for name in network.names:
            assert network.outcomes[name].plan.goal_score == approx(study.plans[name].plan.goal_score, abs=1e-6)


def test_a_what_if_that_cannot_be_run_is_named_and_the_rest_go_on():
    what_ifs = [row("Gone", "tire_demand", "Atlantis", percent=10), row("Dearer", "tire_price", percent=10)]
    study = tiresc.run_what_ifs(forward(what_ifs=what_ifs))
    assert list(study.plans) == ["Base", "Dearer"] and "Atlantis" in study.skipped["Gone"]


def test_progress_and_stop_on_another_executor(case):
    CACHE.clear()
    stop, seen = threading.Event(), []

    def watch(study):
        seen.append(study)
        if study.networks:
            stop.set()

    with ThreadPoolExecutor(1) as here:
        stopped = tiresc.run_what_ifs(case, executor=here, progress=watch, stop=stop)
    assert [len(study.plans) for study in seen[:4]] == [1, 2, 3, 4]
    assert not stopped.complete and stopped.safest is None and len(stopped.plans) == 4


def test_a_run_goes_out_of_date_with_the_data_or_the_what_ifs_but_not_with_a_name(case):
    fewer = case.with_table("what_ifs", case.table("what_ifs").head(2))
    assert len({fingerprint(one) for one in (case, fewer, case.scaled("tire_demand", 1))}) == 3
    assert fingerprint(case.with_settings(name="Other")) == fingerprint(case)


def test_the_command(case, tmp_path, capsys):
    case.save(tmp_path / "case")
    assert main(["whatifs", str(tmp_path / "case"), "--json", "--out", str(tmp_path / "table.csv")]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert list(printed["networks"]) == list(printed["plans"]) == ["Base", "Boom", "Slump", "No Small"]
    assert printed["networks"]["Slump"]["Boom"]["expected_profit"] == approx(550)
    assert list(pd.read_csv(tmp_path / "table.csv")["Regret"]) == approx([0, 530, 0, 70, 0, 70])
    assert main(["whatifs", str(tmp_path / "case")]) == 0
    assert "Boom = No Small" in capsys.readouterr().out


def test_the_deck_and_the_report_of_a_case_show_its_what_ifs(case, tmp_path):
    case.save(tmp_path / "case")
    assert main(["slides", str(tmp_path / "case"), "--out", str(tmp_path / "deck.pptx")]) == 0
    slides = pptx.Presentation(tmp_path / "deck.pptx").slides
    assert any("least worst regret" in slide.part.blob.decode() for slide in slides)
    assert main(["report", str(tmp_path / "case"), "--out", str(tmp_path / "report.html"), "--appendix"]) == 0
    assert "least worst regret" in (tmp_path / "report.html").read_text("utf-8")


def test_the_command_says_so_if_there_is_no_what_if(tmp_path, capsys):
    forward(tires=[tire()]).save(tmp_path / "case")
    assert main(["whatifs", str(tmp_path / "case")]) == 0
    assert "has no what-ifs" in capsys.readouterr().err
