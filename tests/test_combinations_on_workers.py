"""Every feature and every mode on two warm workers. A refusal fails."""

import pytest

import tdvrp
from tests.support.combinations import MODES, OTHERS, RULES, exercise
from tests.support.maps import own_cache  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")


@pytest.fixture(scope="module")
def solver():
    with tdvrp.Solver(workers=2) as solver:
        yield solver


@pytest.mark.parametrize("feature", [*RULES, *OTHERS])
def test_a_feature(solver, feature, tmp_path, monkeypatch):
    exercise(solver, [feature], [], tmp_path, monkeypatch)


@pytest.mark.parametrize("mode", MODES)
def test_a_mode(solver, mode, tmp_path, monkeypatch):
    exercise(solver, ["breaks", "pairs", "all_or_none", "own_rule"], [mode], tmp_path, monkeypatch)


@pytest.mark.parametrize("feature", OTHERS)
def test_a_feature_in_parts(solver, feature, tmp_path, monkeypatch):
    exercise(solver, [feature], ["parts"], tmp_path, monkeypatch)
