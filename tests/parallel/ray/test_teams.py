"""A team of real processes, more of them than the machine may have cores."""

import tdvrp
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.runtime import ray_runtime
from tdvrp.search.state.translation import Translator
from tests.support.simulated_workers import simulate
from tests.support.towns import task_of, town


def test_processes_that_take_turns_find_the_plan_of_the_simulation():
    problem, strings = town(160), {"mix": {"strings": {}}}
    with ray_runtime(4):
        plan = tdvrp.solve(problem, iterations=1000, workers=4, operators=strings).plan
    task = task_of(problem, 1000)
    shared, apart = (
        Translator(problem, task.instance).plan(simulate(task, 4, options).best)
        for options in (Parallel(), Parallel(team_tours=0))
    )
    assert plan.tours == shared.tours != apart.tours
