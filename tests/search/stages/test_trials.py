"""Trials with a tour less, on plans whose least number of tours is known."""

from dataclasses import replace
from itertools import groupby

from tdvrp.model.packing.instance import pack
from tdvrp.search.budget import Budget
from tdvrp.search.search import Search
from tdvrp.search.stages.acceptance import cool
from tdvrp.search.stages.trials import Trials
from tdvrp.search.state.candidate import current_of
from tests.support.towns import HOUR, STRINGS, town


def tried(problem, stops):
    """Start from tours of a few stops each. Returns the walk, and its tours and gaps by turn."""
    search = Search(pack(problem), STRINGS, 0)
    list(search.construct(Budget(iterations=0)))
    search.begin(
        [
            tour._replace(actions=tour.actions[k : k + stops])
            for tour in current_of(search.walk).tours
            for k in range(0, len(tour.actions), stops)
        ]
    )
    walk, trials, seen = search.walk, Trials(search.walk, STRINGS.dissolving), []
    for turn in range(100):
        cool(walk, 3.0, 0.06, turn / 100)
        trials.look()
        seen.append((walk.solution.used, walk.solution.missing))
        search.mix.step(20)
    trials.close()
    return walk, seen


def test_trials_dissolve_tours_down_to_what_the_loads_need():
    walk, seen = tried(town(items=40, capacity=10, fixed_cost=1000), 5)
    assert seen[0][1] > 0 and (walk.solution.used, walk.solution.missing) == (4, 0)


def test_a_hopeless_trial_is_taken_back_soon():
    """Each of the three orders fills the one quarter of an hour in which all are due."""
    problem = town(items=3, fixed_cost=1000)
    due = {"delivery_window": [(12 * HOUR, 12.25 * HOUR)], "delivery_service": HOUR}
    walk, seen = tried(replace(problem, items=[replace(each, **due) for each in problem.items]), 1)
    lengths = [len(list(turns)) for standing, turns in groupby(seen) if standing == (2, 1)]
    assert 0 < max(lengths) < 25 and seen[-1] == (3, 0)
    assert walk.pressure == 0 and walk.solution.tour_limit == walk.solution.instance.max_tours
    assert (walk.penalties == walk.solution.instance.penalties).all()


def test_a_search_makes_trials_where_tours_cost_money_and_not_where_they_rank_first(monkeypatch):
    """One van cannot do the day's work, which no bound on loads or services shows."""
    started, start = [], Trials._start
    monkeypatch.setattr(Trials, "_start", lambda *given: started.append(1) or start(*given))
    problem = town(items=80, capacity=80, fixed_cost=1000)
    for tours_first in (True, False):
        search = Search(pack(replace(problem, tours_first=tours_first)), STRINGS, 0)
        list(search.run(Budget(iterations=1000)))
        assert bool(started) != tours_first and search.best.missing == 0
