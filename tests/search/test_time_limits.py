"""Time limits, on a clock that runs by the ticks which the search has counted."""

from dataclasses import replace
from itertools import chain

import numpy as np
import pytest

from tdvrp import Item, Problem, Travel, Vehicle
from tdvrp.kernels.walk.steps import STEP_TICKS
from tdvrp.model.packing.instance import pack
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Effort, Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.search import Search
from tdvrp.search.stages.timekeeper import OVERTIME_TICKS
from tdvrp.search.state.candidate import Itinerary
from tests.support.random_problems import random_problem

TICKS_A_SECOND = 100e6
OPTIONS = resolve(Operators, "operators", "default")


class TickBudget(Budget):
    """Notes the tick of each look at the clock."""

    def __init__(self, search, seconds, iterations=None):
        super().__init__(seconds, iterations)
        self.scratch, self.looks = search.walk.solution.scratch, [0]

    @property
    def elapsed(self):
        self.looks.append(self.scratch.ticks)
        return self.scratch.ticks / TICKS_A_SECOND

    @property
    def longest_silence(self):
        return np.diff([*self.looks, self.scratch.ticks]).max()


def town(stops, count=1, capacity=10_000):
    """Windows that bind nothing make the vehicles keep their times."""
    points = np.random.default_rng(0).uniform(0, 600, (stops + 1, 2))
    travel = Travel(np.linalg.norm(points[:, None] - points, axis=2))
    items = [
        Item(str(k), delivery=k + 1, size={"kg": 1}, delivery_window=[(k, 5e6)])
        for k in range(stops)
    ]
    van = Vehicle("van", count=count, shift=(0, 1e7), capacity={"kg": capacity})
    return Problem(travel, [van], items)


def run(problem, seconds, iterations=None, initial=(), stop_at=np.inf, options=OPTIONS):
    search = Search(pack(problem), options, 0)
    budget = TickBudget(search, seconds, iterations)
    for _ in chain(search.run(budget, initial), search.finish(budget)):
        if budget.scratch.ticks >= stop_at:
            budget.seconds = 0.0
    return search, budget


PROBLEMS = {
    "one long tour": lambda: town(2000),
    "many tours": lambda: town(2000, None, 5),
    "twins": lambda: replace(
        town(1), items=[replace(town(1).items[0], id=str(k)) for k in range(2000)]
    ),
    "breaks and pairs": lambda: random_problem(
        3, 150, "windows service pairs breaks explicit deadline_costs unlimited_fleet".split()
    ),
}


@pytest.mark.parametrize("seconds", [0.0, 0.2])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_clock_is_watched_and_all_that_fits_is_served(name, seconds):
    problem = PROBLEMS[name]()
    search, budget = run(problem, seconds)
    assert budget.longest_silence < 1.2 * STEP_TICKS
    assert budget.scratch.ticks < seconds * TICKS_A_SECOND + 1.2 * OVERTIME_TICKS
    if name == "breaks and pairs":
        assert search.best.missing <= run(problem, None, 0)[0].best.missing
    else:
        assert search.best.missing == 0


def test_a_stop_during_construction_is_heard_at_once():
    search, budget = run(town(2000), None, 10**9, stop_at=1e6)
    assert budget.scratch.ticks < 1e6 + 1.2 * OVERTIME_TICKS
    assert search.best.missing == 0 and search.walk.work == 0


@pytest.mark.parametrize("capacity", [10_000, 70])
def test_what_greedy_insertion_has_no_time_for_is_appended(monkeypatch, capacity):
    monkeypatch.setattr("tdvrp.search.stages.construction._GREEDY_OVERTIME", 0.0)
    monkeypatch.setattr("tdvrp.search.stages.construction.complete", lambda *_: ())
    search, _ = run(town(500, None, capacity), 0.0)
    assert search.best.missing == 0
    assert len(search.best.tours) == -(-500 // capacity)


def test_a_long_initial_tour_that_is_too_heavy_is_mended_in_time():
    initial = [Itinerary(0, np.arange(2000, dtype=np.int32))]
    search, budget = run(town(2000, capacity=1990), 0.0, initial=initial)
    assert budget.scratch.ticks < 1.2 * OVERTIME_TICKS
    assert search.best.tours[0].actions.tolist() == list(range(1990))


def test_a_batch_ends_on_ticks_if_its_steps_are_slower_than_expected():
    search, _ = run(town(2000), 0.0)
    walk, before = search.walk, search.walk.solution.scratch.ticks
    walk.ticks_per_iteration = 1.0
    search.mix.step(1e9)
    assert walk.solution.scratch.ticks - before < 5e6


def test_an_effort_bounds_the_ticks_repeatably_where_iterations_are_slow():
    options = Effort(ticks_per_iteration=1000).bounding(OPTIONS)
    built = run(town(300), None, 0)[1].scratch.ticks
    (first, bounded), (again, _) = (run(town(300), None, 3000, options=options) for _ in "ab")
    assert (
        2e6
        < bounded.scratch.ticks - built
        < 4e6
        < run(town(300), None, 3000)[1].scratch.ticks - built
    )
    assert first.best.cost == again.best.cost
