import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy
import pandas as pd
import pytest
from osrm_stand_in import stand_in

import tiresc
from tiresc_core.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(line):
        code = main(line.split())
        return code, *capsys.readouterr()

    return command


def test_stdout_of_the_real_command_is_one_object(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "tiresc", "solve", "iran", "--json"], capture_output=True, cwd=tmp_path
    )
    plan = json.loads(done.stdout)
    assert (done.returncode, plan["status"], plan["active_options"]) == (0, "optimal", list("BCDEF"))
    assert set(plan) >= {"gap", "goal_score", "robust_profit", "expected_profit", "satisfaction", "return_distance"}
    assert list(plan["profit_by_scenario"]) == ["pessimistic", "moderate", "optimistic"]


def test_the_summary(run):
    code, out, _ = run("solve iran")
    assert code == 0 and "80% of used tires" in out and "Proven optimal" in out and "$" not in out


def test_the_written_model_has_the_optimum_that_is_printed(run, iran):
    iran.with_levels({"profit": (None, None)}).save("blank")
    for line, figure, tie_break in (("iran --objective profit", "robust_profit", 0), ("blank", "goal_score", 3e-4)):
        code, out, _ = run(f"solve {line} --json --write-model model.mps")
        other = highspy.Highs()
        other.silent()
        other.readModel("model.mps")
        other.setOptionValue("mip_rel_gap", 1e-7)
        with ThreadPoolExecutor(1) as thread:  # HiGHS refuses a thread on which it ran with other options
            thread.submit(other.run).result()
        scaled = re.search(r"divided by ([\d,.e+]+\d)", Path("model.mps").read_text("utf-8").splitlines()[0])
        optimum = other.getObjectiveValue() / (float(scaled[1].replace(",", "")) if scaled else 1)
        assert code == 0 and optimum == pytest.approx(json.loads(out)[figure], rel=1e-6, abs=tie_break)


def test_settings_weights_and_objective(run):
    assert "A" in json.loads(run("solve iran --set beta=80 --set operations=fixed --json")[1])["active_options"]
    assert json.loads(run("solve iran --weights 0,0,1 --json")[1])["return_distance"] == 0
    assert json.loads(run("solve iran --objective profit --gap 0.01 --json")[1])["goal_score"] is None


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve irn", "did you mean 'iran'?"),
        ("solve iran --set beta", "NAME=VALUE"),
        ("solve iran --set beta=lots", "'lots' is not a number"),
        ("solve iran --set self=1", "no setting 'self'"),
        ("solve iran --weights 1,2", "three numbers"),
        ("solve iran --weights -1,2,3", "too low"),
        ("solve iran --time-limit 0", "above 0"),
        ("solve iran --gap nan", "0 or more"),
        ("solve iran --out plan.csv", "give an .xlsx"),
        ("sweep iran betta 1,2", "did you mean 'beta'?"),
        ("sweep iran freight 10,,20", "is missing"),
        ("report iran --out report.pdf", ".html"),
        ("solve iran --write-model model.txt", ".lp or .mps"),
        ("slides iran --out deck.pdf", ".pptx"),
        ("scheme iran", "no obligation"),
        ("new mine --country IR", "give --factory and --tires-per-year"),
        ("new mine --country IR --factory Tehrn --tires-per-year 5000", "did you mean 'Tehran'"),
        ("new mine --country IR --factory Qom --tires-per-year lots", "--tires-per-year: 'lots' is not a number"),
        ("new mine --country IR --factory Qom --tires-per-year 5000 --years x", "--years: 'x' is not a number"),
        ("new mine --country IR --factory Qom --customers none.csv", "none.csv cannot be read"),
        ("new mine --empty --country IR", "leave out --country"),
        ("new mine.csv --empty", "give an .xlsx"),
        ("suggest iran more --like nobody", "no site 'nobody'"),
    ],
)
def test_bad_input_exits_with_2(run, line, message):
    code, out, err = run(line)
    assert (code, out) == (2, "") and message in err


def test_no_plan_exits_with_3_and_has_no_numbers(run, iran):
    iran.with_status({"Mashhad hybrid": "open"}).scaled("used_tires", -90).save("stuck")
    code, out, err = run("solve stuck --json")
    assert (code, json.loads(out)["status"], json.loads(out)["robust_profit"]) == (3, "infeasible", None)
    assert "Mashhad hybrid is forced open" in err
    assert run("frontier stuck")[0] == run("sweep stuck beta 1,2")[0] == 3


def test_check_and_convert(run, iran):
    assert run("convert iran a.xlsx")[0] == run("convert a.xlsx b.zip")[0] == run("convert b.zip c")[0] == 0
    assert tiresc.load_case("c") == iran
    assert run("check c")[:2] == (0, "Iran is valid: 8 towns, 9 sites, 2 tires, 2 periods, 3 scenarios.\n")
    assert run("convert a.xlsx a.xlsx")[0] == 2


def test_results_in_each_form(run, tmp_path):
    for out in ("tables", "plan.zip", "plan.xlsx"):
        assert run(f"solve iran --out {out}")[0] == 0
    assert set(pd.read_excel("plan.xlsx", sheet_name=None)) == {file.stem for file in (tmp_path / "tables").iterdir()}
    (tmp_path / "taken").write_text("mine")
    assert run("solve iran --out taken")[0] == 2
    assert (tmp_path / "taken").read_text() == "mine"


def test_a_sweep_keeps_its_order(run):
    code, out, err = run("sweep iran freight -20,40%,0 --json --out sweep.csv")
    assert (code, [point["value"] for point in json.loads(out)]) == (0, [-20, 40, 0])
    assert list(pd.read_csv("sweep.csv")["value"]) == [-20, 40, 0]
    assert "Solved 3 of 3" in err


def test_the_frontier(run):
    code, out, _ = run("frontier iran --json --out results")
    assert code == 0 and len(json.loads(out)) == len(pd.read_csv("results/frontier.csv")) >= 20


def test_a_report_on_two_cases_of_one_name(run, iran, tmp_path):
    iran.with_settings(beta=80).save("cheap.zip")
    assert run("report iran cheap.zip --out report.html --title Board")[0] == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Iran (cheap) is recommended" in page and "<title>Board" in page


@pytest.mark.parametrize("form", ["mine", "mine.zip", "mine.xlsx"])
def test_results_never_overwrite_a_case(run, iran, form):
    iran.save(form)
    for command in ("solve", "frontier"):
        code, _, err = run(f"{command} iran --out {form}")
        assert code == 2 and "holds a case" in err
    assert tiresc.load_case(form) == iran


def test_a_new_case_never_overwrites_one(run):
    facts = "--country Iran --factory Esfahan --factory Qom --tires-per-year 2,000,000 --truck-share 20%"
    code, out, err = run(f"new mine.xlsx {facts} --currency USD --euro-rate 1.1")
    assert (code, err) == (0, "") and "'Esfahan' is Isfahan" in out and "GeoNames" in out and "are assumed" in out
    expected = tiresc.new_case("IR", ["Isfahan", "Qom"], 2e6, truck_share=0.2, currency="USD", euro_rate=1.1)
    assert run("new mine.xlsx --empty")[0] == 2
    assert tiresc.load_case("mine.xlsx") == expected


def test_a_new_case_for_ones_own_customers(run, tmp_path):
    (tmp_path / "list.csv").write_text("town\ttires\nAhwaz\t7000\nقم\t3000\n", "utf-16")
    code, out, _ = run("new mine --country IR --factory Qom --customers list.csv")
    assert code == 0 and "'Ahwaz' was looked up as Ahvaz" in out
    assert tiresc.load_case("mine").table("tire_demand")["quantity"].sum() == 10_000


def test_the_empty_template_has_every_table_and_says_what_to_fill(run):
    assert run("new empty.xlsx --empty")[0] == run("convert iran full.xlsx --all-columns")[0] == 0
    empty, full = (pd.read_excel(name, sheet_name=None) for name in ("empty.xlsx", "full.xlsx"))
    assert {name: list(sheet) for name, sheet in empty.items()} == {name: list(sheet) for name, sheet in full.items()}
    assert "obligations" in empty and {name for name, sheet in empty.items() if len(sheet)} == {"goals", "settings"}
    assert "places: it has no rows" in run("check empty.xlsx")[2]


def test_suggested_sites_and_road_distances(run, tmp_path):
    assert main(["suggest", "iran", "more", "--like", "Tehran recycling", "--count", "2"]) == 0
    assert len(tiresc.load_case("more").table("facilities")) == 11
    with stand_in() as server:
        assert run(f"roads more roads --server {server.address}/wrong")[0] == 1 and not (tmp_path / "roads").exists()
        assert "28 pairs of towns" in run(f"roads more roads --server {server.address}")[1]
    assert len(tiresc.load_case("roads").table("distances")) == 56
