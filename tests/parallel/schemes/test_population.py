from dataclasses import replace

import numpy as np

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.cooperation import cooperate
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.population import crossed, next_generation
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker.jobs import Improve
from tdvrp.search.config.options import Cycles
from tests.support.simulated_workers import SimulatedWorkers, simulate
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


def temperatures_and_pools(iterations_per_item, recombinations=4):
    """Of each round of a small run: how hot it is, and how many tours it is given to recombine."""
    task = task_of(town(40, capacity=6), 6000, 0)
    cycles = Cycles(most=3, iterations_per_item=iterations_per_item)
    task = replace(task, options=replace(task.options, cycles=cycles))
    rounds_seen = []

    class Watched(SimulatedWorkers):
        def run(self, jobs, allowance):
            if isinstance(jobs[0], Improve):
                pooled = sum(len(job.pool) for job in jobs)
                rounds_seen.append((jobs[0].annealing.temperature, pooled))
            return super().run(jobs, allowance)

    rounds = Rounds(task, Watched(task, 2), 2)
    options = Parallel("population", recombinations=recombinations)
    cooperate(rounds, MasterSearch(task.instance, task.options), options)
    assert rounds.work == 6000 and rounds.best.missing == 0
    return np.array(rounds_seen).T


def reheatings(temperatures):
    return np.flatnonzero(temperatures[1:] > 10 * temperatures[:-1])


def test_an_ample_budget_is_spent_on_cycles_that_each_end_in_a_recombination():
    temperatures, pools = temperatures_and_pools(10)
    recombined = np.flatnonzero(pools)
    assert len(recombined) == 3 and reheatings(temperatures).tolist() == recombined[:2].tolist()
    assert (np.diff(pools[recombined]) > 0).all()


def test_a_population_cools_once_on_a_small_budget_or_without_a_pool():
    temperatures, pools = temperatures_and_pools(100)
    assert not len(reheatings(temperatures)) and np.count_nonzero(pools) == 4
    temperatures, pools = temperatures_and_pools(10, recombinations=0)
    assert not len(reheatings(temperatures)) and not pools.any()
