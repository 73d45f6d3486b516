import pytest

import tiresc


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
