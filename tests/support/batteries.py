"""Batteries for random problems, which bind: the range is about that of one long round trip."""

import random
from dataclasses import replace

from tdvrp.model.problem import Battery, Problem


def with_batteries(problem: Problem, seed: int) -> Problem:
    """Give most vehicles a battery, which they charge at depots or at customers' places."""
    rng, places = random.Random(f"batteries {seed}"), range(len(problem.locations))
    vehicles = []
    for number, vehicle in enumerate(problem.vehicles):
        reserve = rng.choice([0.0, 5.0])
        stations = {rng.choice([0, rng.choice(places)]), *rng.sample(places, 1 + len(places) // 10)}
        battery = Battery(
            km=reserve + rng.randint(18, 36),
            km_per_hour=rng.choice([30.0, 60.0, 180.0]),
            charge_at=sorted(stations),
            reserve_km=reserve,
            fill=rng.random() < 0.3,
        )
        vehicles.append(replace(vehicle, battery=battery if rng.random() < 0.7**number else None))
    return replace(problem, vehicles=vehicles)
