import pytest

from tests.desktop.planner import Planner


@pytest.fixture
def planner(qtbot, monkeypatch):
    driver = Planner(qtbot, monkeypatch)
    yield driver
    driver.leave()
