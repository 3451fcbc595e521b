import tdvrp
from tdvrp.parallel.runtime import ray_runtime
from tests.large.problems import on_coordinates


def test_two_workers_serve_all_and_repeat(small_parts):
    problem = on_coordinates(0, 80, {"capacity", "windows"})
    with ray_runtime(2):
        plan, again = (tdvrp.solve(problem, iterations=200, workers=2).plan for _ in range(2))
    assert plan == again and not plan.unserved
