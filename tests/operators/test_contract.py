"""What every operator promises, on random problems of each kind."""

from dataclasses import replace
from functools import cache

import pytest

from tdvrp.model.problem import Problem
from tdvrp.operators.catalogue import built_in, names
from tdvrp.search.state.candidate import current_of
from tests.support.random_problems import random_problem
from tests.support.walks import Trial

KINDS = {
    "stock": "capacity distances",
    "windows": "capacity windows service",
    "traffic": "capacity windows service explicit steps fixed_cost",
    "pairs": "capacity windows service pairs",
    "fleet": "capacity mixed_fleet fixed_cost depots distances",
    "optional": "capacity windows optional",
    "trips": "capacity reloads releases pairs",
    "locks": "capacity locks pairs mixed_fleet",
}
MIXTURES = 24


@cache
def problems(kind: str) -> list[Problem]:
    if kind == "mixtures":
        return [random_problem(seed, items=(1, 2, 5, 14)[min(seed, 3)]) for seed in range(MIXTURES)]
    return [random_problem(seed, 18, KINDS[kind].split()) for seed in range(6)]


def applies(name: str, trial: Trial) -> bool:
    return getattr(built_in(name), "applies", lambda _: True)(trial.instance)


@pytest.mark.parametrize("kind", [*KINDS, "mixtures"])
@pytest.mark.parametrize("name", names())
def test_a_hot_walk_changes_the_plan_and_keeps_it_sound(name, kind):
    changed = []
    for seed, problem in enumerate(problems(kind)):
        trial = Trial(problem, seed=seed)
        trial.walk.shortlist.blink = 0.5  # so that operators which only descend find something
        trial.fill()
        trial.walk.shortlist.blink = 0.01
        trial.walk.temperature = 5 * trial.walk.scale
        seen = [trial.tours]
        for _ in range(3):
            trial.run(name, steps=25)
            if trial.tours not in seen:
                trial.verify()
                seen.append(trial.tours)
        trial.verify()
        if applies(name, trial):
            changed.append(len(seen) > 1)
    assert any(changed) or not changed


@pytest.mark.parametrize("name", names())
def test_a_cold_walk_never_makes_the_plan_worse(name):
    for seed, problem in enumerate(problems("mixtures")):
        trial = Trial(problem, seed=seed)
        trial.fill()
        for _ in range(10):
            missing, cost = current_of(trial.walk).rank
            trial.run(name, steps=3)
            assert current_of(trial.walk).rank <= (missing, cost * (1 + 1e-12))
        trial.verify()


@pytest.mark.parametrize("name", names())
def test_it_copes_with_a_plan_that_serves_only_what_is_locked(name):
    for seed, problem in enumerate(problems("locks") + problems("mixtures")[:6]):
        trial = Trial(problem, seed=seed)
        trial.run(name, steps=20)
        trial.verify()


def test_a_vacant_tour_takes_no_stop_from_an_earlier_step():
    """A vacant tour has the first vehicle until it is driven, and here that has locked stops."""
    for seed in range(3):
        problem = random_problem(seed, 18, {"capacity", "locks", "unlimited_fleet"})
        trial = Trial(replace(problem, vehicles=problem.vehicles[::-1]), seed=seed)
        trial.fill()
        places, tours = trial.walk.solution.places["tour"], trial.walk.solution.tours
        for _ in range(20):
            trial.run("shuffle", steps=20)
            for tour in tours:
                actions = tour.visits["action"][1 : tour.size - 1]
                assert (places[actions] == tour.index).all()
