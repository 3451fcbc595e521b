from dataclasses import replace

import numpy as np

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.population import crossed, next_generation
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.simulation import simulate
from tests.support.towns import actions_in, task_of, town


def parents():
    problem = town(60, capacity=8)
    tasks = [task_of(problem, 100, seed) for seed in (0, 1)]
    plans = [simulate(task, 1, Parallel("pool", recombinations=0)).best for task in tasks]
    return tasks[0], *sorted(plans, key=lambda plan: plan.rank)


def test_a_worse_but_different_plan_outlives_a_copy_of_the_best():
    task, best, other = parents()
    copy = replace(best)
    survivors = next_generation(Rounds(task, None, 3), [other, best, copy], 0.1)
    assert survivors[0] is best and survivors[1] is other and survivors[2] is not copy


def test_a_child_has_tours_of_its_father_and_no_item_twice():
    task, mother, father = parents()
    for seed in range(20):
        child = crossed(task.instance, mother, father, np.random.default_rng(seed))
        served = actions_in(child.tours)
        assert len(set(served)) == len(served) > 30 and len(child.tours) <= len(mother.tours)
        assert any(child.tours[0] is tour for tour in father.tours)
