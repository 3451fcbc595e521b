import pytest

from tdvrp.large import choice, rounds


@pytest.fixture
def small_parts(monkeypatch):
    """Any problem whose travel is computed on demand counts as large."""
    monkeypatch.setattr(choice, "MAX_STORED", 1)
    monkeypatch.setattr(rounds, "PART_STOPS", 16)
    monkeypatch.setattr(rounds, "_PART_TOURS", 3)
