"""Every feature in every mode, and every two modes together, on one worker. A refusal fails."""

from itertools import combinations

import pytest

import tdvrp
from tests.support.combinations import MODES, OTHERS, RULES, exercise
from tests.support.maps import own_cache  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")


@pytest.fixture(scope="module")
def solver():
    with tdvrp.Solver(workers=1) as solver:
        yield solver


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("feature", [*RULES, *OTHERS])
def test_a_feature_in_a_mode(solver, feature, mode, tmp_path, monkeypatch):
    exercise(solver, [feature], [mode], tmp_path, monkeypatch)


@pytest.mark.parametrize("modes", list(combinations(MODES, 2)), ids="+".join)
@pytest.mark.parametrize(
    "features",
    [
        ("breaks", "pairs", "all_or_none", "own_rule"),
        ("breaks", "pairs", "explicit", "links", "staff"),
        ("battery", "split", "links", "staff"),
        ("near_arcs", "own_timed_rule"),
        ("docks", "breaks", "pairs", "links"),
        ("breaks", "pairs", "ids", "same_driver"),
    ],
    ids="+".join,
)
def test_two_modes(solver, features, modes, tmp_path, monkeypatch):
    exercise(solver, features, modes, tmp_path, monkeypatch)
