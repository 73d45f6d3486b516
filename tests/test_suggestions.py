from itertools import combinations

import numpy as np
import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, forward, reverse, site

import tiresc
from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.marks import assumed
from tiresc_core.starter.siting import best_places
from tiresc_core.starter.suggestions import suggest, suggest_sites

# On the equator, at 0, 1, 2, 10 and 11 degrees east.
LINE = {"places": [(name, 0.5, east) for name, east in zip("ABCDE", (0, 1, 2, 10, 11), strict=True)], "distances": []}
USED = [(name, "car", None, tires) for name, tires in zip("ABCDE", (50, 300, 10, 40, 60), strict=True)]


def added(case, like, count):
    before, after = inputs_of(case).facilities, inputs_of(suggest_sites(case, like, count)).facilities
    assert {name: after[name] for name in before} == before
    return {name: values for name, values in after.items() if name not in before}


def towns(sites):
    return [values.place for values in sites.values()]


def test_centres_go_where_they_cut_the_most_tire_km():
    model = CENTRE | {"fixed_cost": 7, "running_cost": 3, "status": "open"}
    case = reverse(**LINE, used_tires=USED, facilities=[model, PLANT])
    assert towns(added(case, "C", 1)) == ["E"]  # 1,020 tire-degrees saved, against 1,000 at D
    sites = added(case, "c", 2)
    assert towns(sites) == ["E", "B"]
    assert {(s.fixed_cost, s.running_cost, s.return_max, s.status) for s in sites.values()} == {
        (7, 3, 1000, "optional")
    }
    suggestion = suggest(case, "C", 9)
    assert len(suggestion.sites) == 4 and "No other town" in suggestion.sentences[1]
    assert {value.key[0] for value in assumed(tables_of(suggestion.case))} == set(suggestion.sites)


def test_given_distances_and_lanes_count():
    case = reverse(**LINE | {"distances": [("D", "E", None, "no"), ("A", "B", 9000)]}, used_tires=USED)
    assert towns(added(case, "C", 1)) == ["B"]
    limited = reverse(**LINE, used_tires=USED, settings={"max_return_km": 300})
    assert "bring 100 more tires a period within reach" in suggest(limited, "C", 1).sentences[-1]


def test_recyclers_cut_the_haul_and_get_their_capacity():
    centres = [CENTRE, site("far", "collection", "D", return_max=1000)]
    sizes = PLANT | {"group": "sizes"}
    case = reverse(**LINE, used_tires=USED, facilities=[*centres, sizes], site_limits=[("sizes", 0, 1)])
    ((name, plant),) = added(case, "R", 1).items()
    assert (name, plant.place, plant.group) == ("D recycling", "D", None)  # beside the centre, not at E
    assert inputs_of(suggest_sites(case, "R", 1)).largest_capacity[name, None] == 100


def test_a_warehouse_is_never_copied_for_nothing():
    case = reverse(**LINE, used_tires=USED, facilities=[DEPOT | {"return_max": 500}, PLANT])
    assert [(s.role, s.forward_max, s.return_max) for s in added(case, "D", 1).values()] == [("collection", 0, 500)]


def test_hubs_follow_the_demand_where_nothing_comes_back():
    assert towns(added(forward(facilities=[FACTORY, site("H", "hybrid", forward_max=500)]), "H", 2)) == ["B"]


def test_a_copy_of_an_existing_warehouse_is_a_candidate_with_an_opening_cost():
    ours = site("W", "warehouse", forward_max=500, existing="yes", running_cost=40, closing_cost=9, forward_handling=2)
    ((name, copy),) = added(forward(facilities=[FACTORY, ours]), "W", 2).items()
    assert (name, copy.role, copy.running_cost, copy.forward_handling) == ("B warehouse", "warehouse", 40, 2)
    assert (copy.existing, copy.closing_cost, copy.fixed_cost) == (False, 0, 40)


def test_a_copy_of_a_returns_bay_needs_no_distant_warehouse():
    ours = site("W", "warehouse", forward_max=500, existing="yes")
    case = reverse(**LINE, used_tires=USED, facilities=[ours, CENTRE | {"needs": "W"}, PLANT])
    assert [copy.needs for copy in added(case, "C", 1).values()] == [None]


def test_the_solver_chooses_among_them():
    case = reverse(**LINE, used_tires=USED, facilities=[CENTRE | {"fixed_cost": 100}, PLANT])
    case = suggest_sites(case.with_settings(max_return_km=300), "C", 3)
    opened = set(tiresc.solve(case, objective="profit").open_facilities) - {"R"}
    assert len(opened) == 2 and opened & {"D collection centre", "E collection centre"}


@pytest.mark.parametrize(
    ("like", "count", "message"),
    [("Z", 1, "no site 'Z'"), ("F", 1, "takes no used tires"), ("C", 0, "from 1 to 50"), ("C", 1.5, "whole number")],
)
def test_bad_requests(like, count, message):
    with pytest.raises(tiresc.CaseError, match=message):
        suggest_sites(reverse(facilities=[FACTORY, CENTRE, PLANT]), like, count)


def test_the_choice_is_near_the_best_there_is():
    rng = np.random.default_rng(3)
    for _ in range(20):
        points, weights = rng.random((10, 2)), rng.random(10)
        km = np.linalg.norm(points[:, None] - points, axis=2)
        totals = {trio: weights @ km[:, [0, *trio]].min(axis=1) for trio in combinations(range(10), 3)}
        assert totals[tuple(sorted(best_places(km, weights, km[:, 0], 3)))] <= 1.1 * min(totals.values())
