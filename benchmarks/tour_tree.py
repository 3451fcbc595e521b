"""Measure when the tree over a tour's ATFs beats composing stop by stop.

A query composes a whole tour in which two legs are new, as after inserting a pickup and a delivery:
three stretches from the tree and those two legs. The rival composes every leg in turn. Both begin
with the feasible start times alone, which keeps the functions short. An update replaces one leg;
the rival has nothing to update.

    python benchmarks/tour_tree.py INSTANCE [--plan PLAN.sol]
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import inf
from pathlib import Path

import numpy as np

import tdvrp
from tdvrp.checker.routes import routes_of
from tdvrp.formats.detect import read_problem
from tdvrp.formats.plans.sol import read_sol
from tdvrp.kernels.atf.compose import compose
from tdvrp.kernels.atf.rows import OVERFLOW, Offsets, Rows, copy
from tdvrp.kernels.atf.tree import Tree, query, store
from tdvrp.kernels.compiler.jit import kernel
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.travel.atf import ATF
from tdvrp.model.travel.tour_tree import compact, empty_tree

LEVELS = (1, 2, 3)
QUERIES_PER_UPDATE = (1, 2, 4, 8, 16, 32, 64, 128)
QUERIES = 2048


def legs_of(problem: Problem, route: Route) -> list[ATF]:
    """The feasible starts, then each drive with the service after it. Breaks are left out."""
    vehicle = problem.vehicles[route.vehicle]
    places, services = [vehicle.start], []
    for step in route.steps:
        if step.action in ("pickup", "delivery"):
            item = problem.items[step.index]
            windows = getattr(item, f"{step.action}_window") or [(-inf, inf)]
            service = getattr(item, f"{step.action}_service")
            places.append(getattr(item, step.action))
            services.append(ATF.minimum(*(ATF.window(a, b, service) for a, b in windows)))
    services.append(ATF.window(-inf, vehicle.shift[1] + 1e-6))
    arcs = [
        ATF.arc(problem.travel_of(vehicle), *ends) if min(ends) >= 0 else ATF.constant(0)
        for ends in pairwise([*places, vehicle.final])
    ]
    legs = [arc.then(service) for arc, service in zip(arcs, services, strict=True)]
    latest = ATF.then(*legs).invert(inf)
    return [ATF.window(vehicle.shift[0], latest), *legs] if latest >= vehicle.shift[0] else []


@kernel
def stop_by_stop(points: Rows, offsets: Offsets, work: Rows) -> float:
    """Run the queries, and return the sum of their earliest arrivals."""
    total = 0.0
    for _ in range(QUERIES):
        tour, spare = work[0], work[1]
        count = copy(points[: offsets[1]], tour)
        for leg in range(1, len(offsets) - 1):
            count = compose(tour[:count], points[offsets[leg] : offsets[leg + 1]], spare)
            tour, spare = spare, tour
        total += tour[0, 1]
    return total


@kernel
def by_tree(tree: Tree, points: Rows, offsets: Offsets, moves: Offsets, work: Rows) -> float:
    """The same, or a negative number on overflow. A move is two new legs and one to update or 0."""
    total, legs = 0.0, len(offsets) - 1
    for one, other, updated in moves:
        if (
            updated
            and store(tree, updated - 1, points[offsets[updated] : offsets[updated + 1]]) < 0
        ):
            return OVERFLOW
        tour, spare, stretch = work[0], work[1], work[2]
        count, done = copy(points[: offsets[1]], tour), 1
        for new in (one, other, legs):
            if done < new:
                size = query(tree, done - 1, new - 1 if new < legs else tree.slots, stretch)
                if size < 0:
                    return OVERFLOW
                count, tour, spare = compose(tour[:count], stretch[:size], spare), spare, tour
            if new < legs:
                leg = points[offsets[new] : offsets[new + 1]]
                count, tour, spare = compose(tour[:count], leg, spare), spare, tour
            done = new + 1
        total += tour[0, 1]
    return total


def timed(run: Callable[[], float]) -> tuple[float, float]:
    """Microseconds of CPU time a query, and the result."""
    begun = time.process_time()
    result = run()
    return (time.process_time() - begun) / QUERIES * 1e6, result


def measure(legs: list[ATF], rng: np.random.Generator) -> tuple[float, np.ndarray]:
    """The rival's time, and the tree's by levels and by queries per update (last: no updates)."""
    points = np.concatenate([leg.points for leg in legs])
    offsets = np.cumsum([0, *(len(leg.points) for leg in legs)])
    work = np.empty((3, len(points) + 8, 2))
    rival, expected = min(timed(partial(stop_by_stop, points, offsets, work)) for _ in range(2))
    moves = np.zeros((QUERIES, 3), np.int64)
    moves[:, :2] = np.sort(rng.random((QUERIES, len(legs) - 1)).argsort()[:, :2]) + 1
    times = np.full((len(LEVELS), len(QUERIES_PER_UPDATE) + 1), inf)
    for row, levels in enumerate(LEVELS):
        tree = empty_tree(len(legs) - 1, levels)
        compact(tree, len(points))
        for slot, leg in enumerate(legs[1:]):
            store(tree, slot, leg.points)
        for column, queries in enumerate((*QUERIES_PER_UPDATE, 0)):
            moves[:, 2] = 0
            if queries:
                moves[::queries, 2] = rng.integers(1, len(legs), QUERIES // queries)
            spent, total = timed_with_room(
                tree, partial(by_tree, tree, points, offsets, moves, work)
            )
            assert np.isclose(total, expected), "the two ways disagree"
            times[row, column] = spent
    return rival, times


def timed_with_room(tree: Tree, run: Callable[[], float]) -> tuple[float, float]:
    """Time a second run in memory that a first has found to be enough, and has touched."""
    while run() < 0:
        compact(tree, 2 * len(tree.rows))
    compact(tree, 2 * len(tree.rows) if tree.used > len(tree.rows) // 2 else len(tree.rows))
    tree.rows[tree.used :] = 0
    return timed(run)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instance", type=Path)
    parser.add_argument("--plan", type=Path, help="a .sol file; by default the instance is solved")
    parser.add_argument("--tours", type=int, default=5, help="how many of the longest to take")
    arguments = parser.parse_args()
    problem = read_problem(arguments.instance)
    if arguments.plan:
        routes = read_sol(problem, arguments.plan)
    else:
        routes = routes_of(problem, tdvrp.solve(problem, iterations=20_000, workers=1).plan)
    tours = sorted((legs_of(problem, route) for route in routes), key=len, reverse=True)
    tours = [legs for legs in tours[: arguments.tours] if len(legs) >= 3]
    if not tours:
        parser.error("the plan has no tour that keeps its windows")
    rivals, trees = zip(*(measure(legs, np.random.default_rng(0)) for legs in tours), strict=True)
    rival = np.mean(rivals)
    print(f"{len(tours)} tours of {np.mean([len(legs) - 2 for legs in tours]):.0f} stops")
    print(f"stop by stop: {rival:.2f} µs a query")
    print("levels  µs a query  µs with an update before each  wins from queries per update")
    for levels, (*mixed, alone) in zip(LEVELS, np.mean(trees, axis=0), strict=True):
        wins = [q for q, spent in zip(QUERIES_PER_UPDATE, mixed, strict=True) if spent < rival]
        print(f"{levels:6} {alone:11.2f} {mixed[0]:30.2f}  {wins[0] if wins else 'never'}")


if __name__ == "__main__":
    main()
