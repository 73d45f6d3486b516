"""A written model gives the plan's own optimum in a solver that knows nothing of TireSC."""

import re
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest
from builders import random_business, with_awkward_names
from pytest import approx

import tiresc
from tiresc_core.solve.program.model_file import write_model
from tiresc_core.terms import Aim


def solved_by_plain_highs(path):
    """The optimum, and each column's value by its name."""

    def solve():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_rel_gap", 1e-9)
        assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
        highs.run()
        assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
        return highs.getObjectiveValue(), values

    with ThreadPoolExecutor(1) as thread:  # HiGHS fixes its number of threads for the thread that it runs on
        return thread.submit(solve).result()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(("seed", "sourcing"), [(1, "split"), (2, "single"), (4, "split")])
def test_the_optimum_for_profit_is_the_robust_profit(seed, sourcing, suffix, tmp_path):
    case, path = random_business(seed, sourcing), tmp_path / f"model{suffix}"
    write_model(case, Aim("profit"), path)
    optimum, _ = solved_by_plain_highs(path)
    assert optimum == approx(tiresc.solve(case, objective="profit").robust_profit, rel=1e-6)


def test_the_goal_score_comes_with_the_factor_that_the_first_line_gives(iran_plan, tmp_path):
    path = tmp_path / "model.mps"
    write_model(iran_plan.case.with_levels(iran_plan.levels), Aim(), path)
    factor = int(re.search(r"divided by (\d+)", path.read_text().splitlines()[0])[1])
    optimum, values = solved_by_plain_highs(path)
    assert optimum / factor == approx(iran_plan.goal_score, abs=1e-3)
    opened = [name for name, value in values.items() if name.startswith("open(") and value > 0.5]
    assert {name[5:].split(",")[0] for name in opened} == {site.replace(" ", "_") for site in iran_plan.open_facilities}


def test_any_names_give_a_file_that_can_be_read(iran, tmp_path):
    write_model(with_awkward_names(iran), Aim("profit"), tmp_path / "model.lp")
    optimum, _ = solved_by_plain_highs(tmp_path / "model.lp")
    assert optimum == approx(tiresc.solve(iran, objective="profit").robust_profit, rel=1e-6)


def test_another_suffix_is_refused(iran, tmp_path):
    with pytest.raises(tiresc.CaseError, match=r"\.lp or \.mps"):
        write_model(iran, Aim("profit"), tmp_path / "model.txt")
