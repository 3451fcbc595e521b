"""Solves seeded mixed problems, and looks for what is wrong with the timetables of their plans."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Break, Problem
from tests.support.random_problems import BREAK_TERMS, mixed_features, random_problem

_BREAKS = sorted({"breaks", "after_driving", "after_work", "unpaid_breaks", *BREAK_TERMS})


def mixed_problem(seed: int) -> Problem:
    """One of 3 to 20 items, with more breaks than the usual mix has."""
    rng = random.Random(f"timetables {seed}")
    features = mixed_features(seed) | set(rng.sample(_BREAKS, rng.choice([0, 2, 4])))
    return random_problem(seed, rng.choice([3, 5, 8, 14, 20]), features)


def faults_of(seed: int, seen: Counter[str], iterations: int = 150) -> Iterator[str]:
    """What is wrong with the plan of one problem. `seen` counts what the plan has."""

    def solve(problem: Problem) -> Plan:
        return tdvrp.solve(problem, iterations=iterations, workers=1, seed=seed).plan

    problem = mixed_problem(seed)
    plan = solve(problem)
    yield from tdvrp.check(problem, plan).violations
    retimed = tdvrp.check(problem, plan, retime=True)
    yield from retimed.violations
    if retimed.cost < plan.cost - 1e-3:
        yield f"retiming lowers the cost from {plan.cost} to {retimed.cost}"
    yield from _needless_breaks(problem, plan, seen)
    for name, other in _with_idle_rules(problem, seed):
        seen[name] += 1
        if abs((cost := solve(other).cost) - plan.cost) > 1e-3:
            yield f"{name} changes the cost from {plan.cost} to {cost}"


def _needless_breaks(problem: Problem, plan: Plan, seen: Counter[str]) -> Iterator[str]:
    routes = routes_of(problem, plan)
    for number, route in enumerate(routes):
        seen["tours"] += 1
        for position, step in enumerate(route.steps):
            seen["put off"] += step.not_before > -float("inf")
            if step.action == "break":
                seen["moved breaks" if step.moved else "breaks"] += 1
                fewer = replace(
                    route, steps=[*route.steps[:position], *route.steps[position + 1 :]]
                )
                if not evaluate(
                    problem, [*routes[:number], fewer, *routes[number + 1 :]]
                ).violations:
                    yield f"tour {number + 1} can do without the break at step {position}"


def _with_idle_rules(problem: Problem, seed: int) -> Iterator[tuple[str, Problem]]:
    """The problem with an unpaid break that no shift is long enough for, of a kind by the seed."""
    longest = max(vehicle.shift[1] - vehicle.shift[0] for vehicle in problem.vehicles)
    opens = min(vehicle.shift[0] for vehicle in problem.vehicles)
    rest = [
        Break(1800.0, after_work=longest, paid=False),
        Break(2700.0, after_driving=longest, paid=False),
        Break(1800.0, (opens, opens + longest), after=longest, paid=False),
    ][seed % 3]
    vehicles = [replace(vehicle, breaks=[*vehicle.breaks, rest]) for vehicle in problem.vehicles]
    yield "a rule that is never due", replace(problem, vehicles=vehicles)
