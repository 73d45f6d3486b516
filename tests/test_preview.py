"""Models with fewer sites or lanes give true plans of the whole case. A slider's preview claims no bound."""

from dataclasses import replace

import pytest
from builders import random_business, random_mix
from pytest import approx
from searching import solved_here

import tiresc
from benchmarks.generate import Size, generate, with_business
from tiresc_core.case.case import inputs_of
from tiresc_core.model.lanes import FlowLanes
from tiresc_core.plan.solved import result_of
from tiresc_core.solve import dispatch, fewer_sites, preview
from tiresc_core.solve.cache import CACHE
from tiresc_core.solve.channel import Channel
from tiresc_core.solve.dispatch import _design_and_lanes
from tiresc_core.solve.job import Job
from tiresc_core.solve.pool import Lease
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


def test_the_preview_has_few_lanes_but_all_of_the_last_plans(monkeypatch):
    case = generate(Size(12, 1, 1, 6, 3, 1, 2, 2), 1)
    last, inputs = result_of(solved_here(case, gap=0.01)), inputs_of(case)
    monkeypatch.setattr(preview, "_NEAREST", 1)
    lanes = FlowLanes(replace(inputs, shortlist=preview._shortlist(inputs, _design_and_lanes(last))))
    assert {entry[1:3] for entry in last.quantities["collection"]} <= lanes.collection.keys()
    assert {source for source, _ in lanes.collection} == set(inputs.sources)
    assert len(lanes.collection) < len(FlowLanes(inputs).collection) / 2


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", [random_mix, random_business])
def test_today_is_the_same_without_the_sites_that_stay_closed(kind, seed, monkeypatch):
    def today():
        CACHE.clear()
        try:
            return result_of(tiresc.today(kind(seed))).objective
        except tiresc.NoPlanError:
            return None

    whole, kept = today(), []
    monkeypatch.setattr(fewer_sites, "is_large", lambda case: True)
    monkeypatch.setattr(fewer_sites, "_MOST_SITES_KEPT", 2)
    monkeypatch.setattr(dispatch, "Lease", lambda job, *rest: kept.append(job.sites) or Lease(job, *rest))
    assert today() == approx(whole, rel=1e-7, abs=1e-7)
    assert kept and None not in kept
