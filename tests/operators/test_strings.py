"""What string removal does beyond the contract of all operators."""

from math import inf

import numpy as np
import pytest

from tdvrp import Item, Problem, Travel, Vehicle
from tdvrp.kernels.insertion.place import NO_PLACE, PLACED, TOO_DEAR, attempt
from tdvrp.kernels.repair.reinsertion import reinsert
from tdvrp.kernels.repair.removal import remove
from tdvrp.kernels.solution.journal import undo
from tests.support.small_problems import road, route
from tests.support.walks import Trial


@pytest.mark.parametrize(("success", "shrinks"), [(0.0, False), (0.25, True)])
def test_steps_shrink_where_few_succeed_and_several_count_as_one(success, shrinks):
    times = np.random.default_rng(0).uniform(1, 1000, (61, 61))  # no triangle inequality
    items = [Item(str(k), delivery=k) for k in range(1, 61)]
    trial = Trial(Problem(Travel(times), [Vehicle("van")], items))
    trial.fill()
    trial.run("strings", steps=2000, success=success, scatter=0.0)
    assert trial.walk.work == 2000
    assert trial.walk.calls > 4000 if shrinks else trial.walk.calls == 2000
    trial.verify()


@pytest.fixture
def walk():
    """The second item makes the tour 20 minutes longer, at 1 a minute."""
    trial = Trial(road([Item("a", delivery=1), Item("b", delivery=2)]), [route("d0")])
    trial.walk.shortlist.blink = 0.0
    return trial.walk


def test_a_place_beyond_the_budget_is_not_taken(walk):
    assert attempt(walk, 1, inf, 19.0, False) == TOO_DEAR and walk.solution.touched_count == 0
    assert attempt(walk, 1, inf, 21.0, False) == PLACED


@pytest.mark.parametrize(("threshold", "goes_on"), [(-5.0, False), (5.0, True)])
def test_an_item_that_has_a_place_is_not_dropped_for_a_lower_penalty(threshold, goes_on):
    walk = Trial(road([Item("a", delivery=1), Item("b", delivery=2)]), [route("d0 d1")]).walk
    walk.shortlist.blink, walk.penalties[:], walk.threshold = 0.0, 1.0, threshold
    assert remove(walk, walk.solution.tours[walk.solution.places[1]["tour"]], 2, 2, 0, 0)
    assert reinsert(walk, 0.0, 0.0, True) == goes_on


def test_an_item_that_is_tried_again_looks_far_only_now_and_then(walk):
    walk.reach = 0
    walk.thorough = 0.0
    assert attempt(walk, 1, inf, inf, True) == NO_PLACE
    assert attempt(walk, 1, inf, inf, False) == PLACED
    undo(walk.solution)
    walk.thorough = 1.0
    assert attempt(walk, 1, inf, inf, True) == PLACED


def test_a_step_that_scatters_counts_as_part_of_an_iteration():
    times = np.random.default_rng(0).uniform(1, 1000, (61, 61))
    items = [Item(str(k), delivery=k, size={"kg": 1}) for k in range(1, 61)]
    trial = Trial(Problem(Travel(times), [Vehicle("van", count=12, capacity={"kg": 6})], items))
    trial.fill()
    trial.run("strings", steps=600, scatter=1.0)
    assert trial.walk.calls == pytest.approx(1000, abs=2) and trial.walk.improvements > 0
    trial.verify()
