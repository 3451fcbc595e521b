"""Plan this folder's problems with PyVRP, and write its routes to `pyvrp/` as lists of ids.

PyVRP has one travel time for each leg. It is given several in turn, from the quickest of the day to
the slowest, and the cheapest plan that holds in the real traffic is kept. The stored plans are from
PyVRP 0.14.1, which tdvrp does not install: `pip install pyvrp`.
"""

import json
from math import ceil
from pathlib import Path

import numpy as np
from pyvrp import Model
from pyvrp.stop import MaxIterations

import tdvrp

HERE = Path(__file__).parent
CAUTION = 0.0, 0.25, 0.5, 0.75, 1.0  # of the way from the quickest time to the slowest


def routes_by_pyvrp(problem: tdvrp.Problem, caution: float, seed: int) -> list[list[str]]:
    """Return the best routes. Costs are in seconds of the van's time."""
    van, model = problem.vehicles[0], Model()
    opens, closes = map(int, van.shift)
    places = [model.add_location(at.lon, at.lat) for at in problem.locations]
    model.add_depot(places[van.start])
    model.add_vehicle_type(
        van.count,
        capacity=int(van.capacity["kg"]),
        fixed_cost=round(3600 * van.fixed_cost / van.cost_per_hour),
        tw_early=opens,
        tw_late=closes,
        unit_distance_cost=0,
        unit_duration_cost=1,
    )
    for item in problem.items:
        assert item.delivery is not None
        ((early, late),) = item.delivery_window
        model.add_client(
            places[item.delivery],
            delivery=int(item.size["kg"]),
            service_duration=int(item.service("delivery")),
            tw_early=int(early),
            tw_late=int(late),
        )
    departures = np.arange(opens, closes, 300.0)
    for here, there in np.ndindex(len(places), len(places)):
        times = tdvrp.ATF.arc(problem.travel, here, there)(departures) - departures
        seconds = ceil(times.min() + caution * np.ptp(times)) if here != there else 0
        model.add_edge(places[here], places[there], distance=seconds, duration=seconds)
    best = model.solve(MaxIterations(2000), seed=seed, display=False).best
    return [
        [problem.items[stop.idx].id for stop in route if stop.is_client()]
        for route in best.routes()
    ]


for path in sorted(HERE.glob("*.yaml")):
    problem = tdvrp.read(path)
    for seed in (0, 1):
        tried = [routes_by_pyvrp(problem, caution, seed) for caution in CAUTION]
        plans = [tdvrp.check(problem, routes) for routes in tried]
        *_, routes = min(
            (len(plan.violations), plan.cost, routes)
            for plan, routes in zip(plans, tried, strict=True)
        )
        text = "[\n" + ",\n".join(map(json.dumps, routes)) + "\n]\n"
        (HERE / "pyvrp" / f"{path.stem}.{seed}.json").write_text(text, encoding="utf-8")
