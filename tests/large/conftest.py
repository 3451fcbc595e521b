import pytest

from tdvrp.large import rounds
from tdvrp.run import choice


@pytest.fixture
def small_parts(monkeypatch):
    """Any problem whose travel is computed on demand counts as large."""
    monkeypatch.setattr(choice, "goes_in_parts", lambda problem: problem.travel.is_computed)
    monkeypatch.setattr(rounds, "PART_STOPS", 16)
    monkeypatch.setattr(rounds, "_PART_TOURS", 3)
