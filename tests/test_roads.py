import socket
import threading
from itertools import pairwise

import pytest
from builders import forward
from osrm_stand_in import metres, stand_in

import tiresc
from tiresc_core.case.case import inputs_of
from tiresc_core.starter import osrm
from tiresc_core.starter.roads import road_distances

PLACES = [("A", 30, 50), ("B", 31, 51), ("C", 31, 53), ("island", -1, 50)]


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(osrm, "SECONDS_BETWEEN_REQUESTS", 0)


@pytest.fixture(scope="module")
def case():
    return forward(places=PLACES, distances=[])


def test_distances_hold_for_each_way_and_no_route_is_no_lane(case):
    with stand_in() as server:
        filled = road_distances(case, f"{server.address}/")
    d = inputs_of(filled)
    assert (d.km("A", "B"), d.km("B", "A"), d.km("B", "C"), d.km("C", "B"), d.km("A", "A")) == (201, 200, 200, 200, 0)
    assert not d.has_lane("A", "island") and not d.has_lane("island", "C") and d.has_lane("C", "A")
    assert (len(filled.table("distances")), len(server.requests)) == (8, 1)


def test_the_planners_rows_stay_unless_replaced():
    case = forward(places=PLACES, distances=[("B", "A", 5), ("A", "C", None, "no"), ("A", "A", 3)])
    with stand_in() as server:
        kept, new = (inputs_of(road_distances(case, server.address, replace=choice)) for choice in (False, True))
    assert (kept.km("A", "B"), kept.km("B", "C"), new.km("A", "B"), new.km("A", "A")) == (5, 200, 201, 3)
    assert not kept.has_lane("C", "A") and not new.has_lane("C", "A")


def test_a_replacement_undoes_a_fetched_no_route(case):
    def with_a_bridge(status, reply):
        return status, reply | {"distances": [[9e5 if m is None else m for m in row] for row in reply["distances"]]}

    with stand_in() as server:
        cut_off = road_distances(case, server.address)
    with stand_in(tamper=with_a_bridge) as server:
        kept, joined = (road_distances(cut_off, server.address, replace=choice) for choice in (False, True))
    assert not inputs_of(kept).has_lane("A", "island")
    assert inputs_of(joined).has_lane("A", "island") and inputs_of(joined).km("island", "A") == 900
    assert joined.table("assumed").empty


def test_a_hundred_towns_take_one_request():
    places = PLACES[:2] + [(f"t{n}", 20 + n / 8, 40 + n % 7) for n in range(98)]
    with stand_in() as server:
        road_distances(forward(places=places, distances=[]), server.address)
    assert len(server.requests) == 1


def test_requests_are_paced_and_passing_faults_are_tried_again(case, monkeypatch):
    monkeypatch.setattr(osrm, "SECONDS_BETWEEN_REQUESTS", 0.02)
    faults = iter([(429, {}), (503, b"")])
    with stand_in(most=3, tamper=lambda *reply: next(faults, reply)) as server:
        assert inputs_of(road_distances(case, server.address)).km("A", "B") == 201
    pauses = [later - earlier for earlier, later in pairwise(server.times)]
    assert len(pauses) == 4 and min(pauses) >= 0.02 and pauses[1] >= 0.04


@pytest.mark.parametrize(("retry_after", "requests"), [("0", 4), ("3600", 1)])
def test_a_server_that_stays_busy_is_given_up_on(case, retry_after, requests):
    with stand_in(tamper=lambda *_: (429, {}), retry_after=retry_after) as server, pytest.raises(tiresc.TireSCError):
        road_distances(case, server.address)
    assert len(server.requests) == requests


@pytest.mark.parametrize(("towns", "most"), [(51, 30), (130, 100), (20, 7)])
def test_many_towns_go_in_chunks(towns, most):
    places = PLACES[:2] + [(f"t{n}", 20 + n / 8, 40 + n % 7) for n in range(towns - 2)]
    steps = []
    with stand_in(most) as server:
        case = forward(places=places, distances=[])
        d = inputs_of(road_distances(case, server.address, progress=lambda *counts: steps.append(counts)))
    for name, latitude, longitude in places[1:]:
        assert d.km("A", name) == metres((50, 30), (longitude, latitude)) / 1000
        assert d.km(name, "A") == metres((longitude, latitude), (50, 30)) / 1000
    assert len(steps) > 2 and steps == sorted(steps) and steps[-1][0] == steps[-1][1]


@pytest.mark.parametrize(
    ("status", "reply", "message"),
    [
        (400, {"code": "NoSegment", "message": "Could not find a matching segment for coordinate 2"}, "near 'C'"),
        (400, {"code": "InvalidQuery", "message": "Query string malformed"}, "InvalidQuery: Query string malformed"),
        (400, {"code": "InvalidService"}, "InvalidService"),
        (400, {"code": "NoTable"}, "no route between any two towns"),
        (400, {"code": "TooBig"}, "max-table-size"),
        (429, {"message": "Too Many Requests"}, "too many requests"),
        (502, b"<html>Bad gateway</html>", "HTTP 502"),
        (301, b"", r"redirects to 'http://127.0.0.1:\d+/moved' \(HTTP 301\)"),
        (200, [], "not as OSRM does"),
        (200, {"code": "Ok", "durations": [[0] * 4] * 4}, "no whole table"),
        (200, {"code": "Ok", "distances": [[0] * 4] * 3}, "no whole table"),
        (200, {"code": "Ok", "distances": [["far"] * 4] * 4}, "no whole table"),
        (200, {"code": "Ok", "distances": [[float("nan")] * 4] * 4}, "no whole table"),
        (200, {"code": "Ok", "distances": [[0] * 4] * 4, "sources": [{"distance": 9e5}]}, "'A' is 900 km from"),
    ],
)
def test_a_failure_says_why(case, status, reply, message):
    with stand_in(tamper=lambda *_: (status, reply)) as server, pytest.raises(tiresc.TireSCError, match=message):
        road_distances(case, server.address)
    assert not any("/moved" in request for request in server.requests)


def test_a_silent_server_times_out_and_a_closed_port_is_refused(case):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(tiresc.TireSCError, match="cannot be reached"):
            road_distances(case, address)
        silent.listen()
        with pytest.raises(tiresc.TireSCError, match=r"did not answer within 0\.05 s"):
            road_distances(case, address, timeout=0.05)


def test_stopping_sends_no_further_request(case):
    stop = threading.Event()
    with stand_in(most=2) as server, pytest.raises(tiresc.TireSCError, match="stopped"):
        road_distances(case, server.address, stop=stop, progress=lambda *_: stop.set())
    assert len(server.requests) == 1


def test_a_bad_address_contacts_nothing(case):
    with stand_in() as server:
        here = server.address
        for address in ("", "http://", here.replace("http", "ftp"), f"{here}x", f"{here}/a b", f"{here}?key=1"):
            with pytest.raises(tiresc.CaseError, match="not a server's address"):
                road_distances(case, address)
        assert server.requests == []
        assert road_distances(case, f"{here}/table/v1/driving/") == road_distances(case, here)
