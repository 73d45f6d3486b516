"""The first figures after a slider move are those of a true plan of the whole case, and claim no bound."""

from dataclasses import replace

import pytest
from pytest import approx
from searching import solved_here

from benchmarks.generate import Size, generate, with_business
from tiresc_core.case.case import inputs_of
from tiresc_core.plan.solved import result_of
from tiresc_core.solve import preview
from tiresc_core.solve.channel import Channel
from tiresc_core.solve.job import Job
from tiresc_core.solve.watch import audited
from tiresc_core.terms import Aim


@pytest.mark.parametrize("sourcing", ["split", "single"])
def test_the_preview_is_the_last_design_under_the_new_numbers(sourcing, monkeypatch, tmp_path):
    before = solved_here(with_business(generate(Size(12, 1, 1, 6, 3, 1, 2, 2), 1), 1, sourcing), gap=0.01)
    case = before.case.scaled("freight", 20)
    job = Job(case, Aim(), 1e-9, 600, Channel(str(tmp_path)), start=result_of(before), shows_after=0)
    assert preview.preview(job, inputs_of(case)) is None  # it is too small to need one

    monkeypatch.setattr(preview, "_SLOW_TO_BUILD", 0)
    plan = audited(case, preview.preview(job, inputs_of(case)))
    assert (plan.status, plan.gap) == ("time_limit", None)
    assert set(plan.open_facilities) == set(before.open_facilities)
    assert plan.robust_profit < before.robust_profit
    assert plan.goal_score == approx(solved_here(case, gap=0.01).goal_score, abs=0.02)
    assert preview.preview(replace(job, start=None), inputs_of(case)) is None
