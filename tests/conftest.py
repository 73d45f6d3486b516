import gc

import pytest

import tiresc

gc.set_threshold(100_000)  # at the default, a tenth of the time goes to collections that find little


def pytest_collection_modifyitems(items):
    """A long test at the end would leave the other core idle."""
    items.sort(key=lambda item: item.get_closest_marker("long") is None)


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
