"""Brute force for tiny problems whose tours share docks or a driver's hours.

It knows nothing of the search. All plans are listed by what their tours cost on their own, and the
checker judges them. Docks are then shared out by conflict-based search (Sharon, Stern, Felner and
Sturtevant): where too many tours take a dock in one tick, each in turn is kept out of that tick.
All times of such a problem are whole ticks, so some best plan has only such times.
"""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import count, permutations, product
from math import inf

import numpy as np

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.rules.register import joint_faults, plan_faults
from tdvrp.checker.timing.visits import services
from tdvrp.checker.tours import tour_of
from tdvrp.model.objective import rank
from tdvrp.model.parts.units import LARGEST
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Step
from tests.support.random_problems import random_problem
from tests.support.random_travel import TICK

_WITH_EITHER = (
    "windows several_windows pairs pickups_only optional releases skills mixed_fleet fixed_start "
    "fixed_cost max_duration max_stops priority cost_by_vehicle depots"
).split()
_WITH_DOCKS = "reloads wages max_late late_per_minute deadline_costs min_paid".split()
_WITH_HOURS = "profiled explicit reloads overtime loading".split()


def _mix(rng, others):
    return {"service", "capacity", *(f for f in [*_WITH_EITHER, *others] if rng.random() < 0.3)}


def problem_with_docks(seed):
    """Three vehicles of each type, and one dock at most places. Windows close soon after dawn."""
    rng = random.Random(f"docks {seed}")
    features = _mix(rng, _WITH_DOCKS) | {"windows", "shared_places", "docks"}
    problem = random_problem(seed, 3 if "pairs" in features else 3 + seed % 2, features)
    times, loading = np.ceil(problem.travel.times / TICK) * TICK, TICK * rng.randint(2, 4)
    fleet = [replace(v, count=3, capacity={"kg": 6}, loading=loading) for v in problem.vehicles]
    dawn = fleet[0].shift[0]

    def soon(item, action):
        if (place := getattr(item, action)) is None:
            return ()
        first = dawn + loading + times[0, place if item.pickup is None else item.pickup]
        first += times[item.pickup, place] if item.pickup not in (None, place) else 0
        count = max(len(getattr(item, f"{action}_window")), 1)
        opens = [first + TICK * (rng.randint(-2, 3) + 14 * k) for k in range(count)]
        return [(time, time + TICK * rng.randint(2, 9)) for time in opens]

    items = [
        replace(
            item,
            size={"kg": rng.randint(3, 6)},
            release=min(item.release, dawn + TICK * rng.randint(0, 3)),
            penalty=item.penalty and item.penalty + 60,
            **{f"{action}_window": soon(item, action) for action in ("pickup", "delivery")},
        )
        for item in problem.items
    ]
    locations = [replace(problem.locations[0], docks=1), *problem.locations[1:]]
    travel = replace(problem.travel, times=times)
    return replace(problem, travel=travel, vehicles=fleet, items=items, locations=locations)


def problem_with_drivers(seed):
    """Two drivers with few hours, two or three days, and an item that pays for a second driver."""
    rng = random.Random(f"drivers {seed}")
    features = _mix(rng, _WITH_HOURS)
    problem = random_problem(seed, 2 if "pairs" in features else 3, features)
    counts = [2] if len(problem.vehicles) == 1 else [1, 1]
    fleet = [
        replace(vehicle, count=n, max_total_duration=TICK * rng.randint(8, 30))
        for vehicle, n in zip(problem.vehicles, counts, strict=True)
    ]
    days, (first, *others) = rng.randint(2, 3), problem.items
    first = replace(first, visits=2, same_vehicle=rng.choice([True, 3.0, 15.0, 60.0]))
    others = [replace(item, day=rng.randint(1, days)) for item in others]
    items = [replace(item, release=-inf) for item in (first, *others)]
    return replace(problem, vehicles=fleet, items=items, days=days)


def optimum(problem):
    """Return the rank of the best plan."""
    tours, order = _Tours(problem), count()
    heap = [(bound, 0, next(order), plan, False) for bound, plan in _plans(problem, tours)]
    heapify(heap)
    seen = set()
    while True:
        bound, depth, _, plan, is_judged = heappop(heap)
        timed = [tours.timed(*each) for each in plan]
        if is_judged:
            return bound
        if (clash := _clash(problem, [tour for _, tour in timed])) is None:
            if any(joint_faults(problem, [tour for _, tour in timed])):
                continue
            judged = evaluate(problem, [route for route, _ in timed])
            if not judged.violations:
                heappush(heap, (_rounded(rank(problem, judged)), -inf, next(order), plan, True))
            continue
        tick, users = clash
        for k in users:
            vehicle, steps, barred = plan[k]
            child = (*plan[:k], (vehicle, steps, barred | {tick}), *plan[k + 1 :])
            if child not in seen and (other := tours.timed(*child[k])):
                seen.add(child)
                more = _rounded(bound._replace(cost=bound.cost + other[1].cost - timed[k][1].cost))
                heappush(heap, (more, depth - 1, next(order), child, False))


def _rounded(bound):
    return bound._replace(cost=round(bound.cost, 5))


def _plans(problem, tours):
    """Yield each plan that breaks no rule but perhaps those of its times together, with a bound."""
    for left_out, parts in _partitions(list(range(len(problem.items)))):
        unserved = [tours.unserved[k] for k in left_out]
        least = rank(problem, Plan(0.0, [], unserved))
        forfeited = sum(entry.penalty or 0.0 for entry in unserved)
        for plan in product(*(tours.options(part) for part in parts)):
            timed = [tours.timed(*each) for each in plan]
            if not any(plan_faults(problem, [route for route, _ in timed])):
                cost = forfeited + sum(tour.cost for _, tour in timed)
                yield _rounded(least._replace(cost=cost)), plan


def _partitions(items):
    if not items:
        yield (), ()
        return
    for left_out, parts in _partitions(items[1:]):
        yield (items[0], *left_out), parts
        yield left_out, ((items[0],), *parts)
        for k, part in enumerate(parts):
            yield left_out, (*parts[:k], (items[0], *part), *parts[k + 1 :])


def _ticks(stop):
    ticks = range(round(stop.start / TICK), round(stop.departure / TICK))
    return {(stop.location, tick) for tick in ticks}


def _clash(problem, tours):
    """Return the first tick in which a place has too few docks, and the tours that want one."""
    docks = {each.id: each.docks for each in problem.locations if each.docks}
    taken = [{t for s in tour.stops if s.location in docks for t in _ticks(s)} for tour in tours]
    wanted = Counter(tick for own in taken for tick in own)
    crowded = (tick for tick, users in wanted.items() if users > docks[tick[0]])
    tick = min(crowded, key=lambda each: each[::-1], default=None)
    return tick and (tick, [k for k, own in enumerate(taken) if tick in own])


class _Tours:
    """The feasible tours of a problem, and their best timetables that keep out of some ticks."""

    def __init__(self, problem):
        self.problem, self.unserved = problem, evaluate(problem, []).unserved
        self.docked = {each.id for each in problem.locations if each.docks}
        self.options, self.timed = cache(self._options), cache(self._timed)

    def _options(self, items):
        work = [step for item in items for step in services(self.problem, item)]
        found = []
        for kind, vehicle in enumerate(self.problem.vehicles):
            reloads = list(product(range(1 + bool(vehicle.reload)), repeat=len(work)))
            for order, before in product(permutations(work), reloads):
                pairs = zip(before, order, strict=True)
                steps = tuple(s for n, step in pairs for s in (*[Step("reload")] * n, step))
                is_idle = before[0] and vehicle.reload.at == vehicle.start
                if not is_idle and self.timed(kind, steps, frozenset()):
                    found.append((kind, steps, frozenset()))
        return found

    def _timed(self, kind, steps, barred):
        vehicle = self.problem.vehicles[kind]
        tour, faults = tour_of(self.problem, Route(kind, steps))
        if faults or not self.docked:
            return None if faults else (Route(kind, steps, tour.stops[0].arrival), tour)
        best, least, (opens, closes) = None, tour.cost, vehicle.shift
        likely = round(tour.stops[0].arrival / TICK) * TICK
        starts = np.arange(opens, closes, TICK) if vehicle.depart == "best" else [opens]
        for start in sorted(starts, key=lambda start: abs(start - likely)):
            found = self._waiting(Route(kind, steps, float(start)), barred)
            if found and (best is None or found[1].cost < best[1].cost):
                best = found
                if best[1].cost < least + 1e-6:
                    break
        return best

    def _waiting(self, route, barred):
        """Return the route in which each stay waits until it keeps out of the barred ticks."""
        while True:
            tour, faults = tour_of(self.problem, route)
            stops = tour.stops[:-1]
            k = next((k for k, stop in enumerate(stops) if _ticks(stop) & barred), None)
            if k is None:
                break
            if stops[k].start > self.problem.vehicles[route.vehicle].shift[1]:
                return None
            later = TICK * (1 + max(tick for _, tick in _ticks(stops[k]) & barred))
            route = self._pinned(route, {k: later})
        docked = (k for k, s in enumerate(stops) if s.location in self.docked and _ticks(s))
        return None if faults else (self._pinned(route, {k: stops[k].start for k in docked}), tour)

    def _pinned(self, route, times):
        steps = [
            step._replace(not_before=times[k], not_after=LARGEST) if k in times else step
            for k, step in enumerate(route.steps, 1)
        ]
        return replace(route, steps=steps, loads_at=times.get(0, route.loads_at))
