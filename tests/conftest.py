import gc

import pytest

import tiresc
from tiresc_core.solve import pool

gc.set_threshold(100_000)  # at the default, a tenth of the time goes to collections that find little
pool._NICENESS = 0  # or a test of a page would leave workers behind that starve in a later test's time limit


def pytest_collection_modifyitems(config, items):
    """Each worker is handed an equal stretch of this list, and each stretch starts with its share of the browser tests.

    So a worker starts Chromium once, and no long test is left for the end, when the other core would idle. The tests
    that need a new server come first, since the rest gain from the solves that theirs has cached.
    """
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    driven = [item for item in items if "shared_page" in item.fixturenames]
    driven.sort(key=lambda item: "deep_link" not in item.fixturenames)
    others, stretch = [item for item in items if item not in driven], len(items) // workers
    for worker in range(workers):
        others[worker * stretch : worker * stretch] = driven[worker::workers]
    items[:] = others


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TIRESC_DATA_DIR", str(tmp_path / "user data"))
    monkeypatch.delenv("TIRESC_SCHEDULER", raising=False)


@pytest.fixture(scope="session")
def iran():
    return tiresc.load_case("iran")


@pytest.fixture(scope="session")
def iran_plan(iran):
    return tiresc.solve(iran)
