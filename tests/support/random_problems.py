"""Seeded random problems that mix the model's features.

Times are seconds. Many values are multiples of five minutes, so that arrivals often fall exactly
on a step or a deadline.
"""

import random
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from tdvrp.checker.evaluation import evaluate
from tdvrp.model.plan import Route
from tdvrp.model.problem import (
    ANYWHERE,
    Break,
    Item,
    Location,
    Overtime,
    Problem,
    Reload,
    Step,
    Vehicle,
)
from tests.support.random_travel import DAWN, HOUR, TICK, TRAVEL_FEATURES, random_travel

ITEM_FEATURES = frozenset(
    "windows several_windows service pairs pickups_only capacity dimensions skills optional "
    "releases tied_items incompatible max_late deadline_costs service_by_vehicle unreachable "
    "shared_places".split()
)
FLEET_FEATURES = frozenset(
    "mixed_fleet unlimited_fleet depots anywhere fixed_start max_duration max_km fixed_cost "
    "overtime wages reloads breaks deliveries_first lifo own_travel parking locks "
    "tours_first".split()
)
FEATURES = TRAVEL_FEATURES | ITEM_FEATURES | FLEET_FEATURES
DEPOTS = 2


def random_features(seed: int) -> frozenset[str]:
    """The mix that `random_problem` draws for this seed: from a few features to half of them."""
    rng = random.Random(f"features {seed}")
    share = rng.choice([0.1, 0.2, 0.3, 0.5])
    common = {"windows", "service", "capacity"}
    return frozenset(f for f in sorted(FEATURES) if rng.random() < (0.7 if f in common else share))


def random_problem(seed: int, items: int = 4, features: Collection[str] | None = None) -> Problem:
    """A valid problem. With no features at all, it has stock, constant times and one depot."""
    features = random_features(seed) if features is None else frozenset(features)
    if unknown := features - FEATURES:
        raise ValueError(f"unknown features: {sorted(unknown)}")
    draw = Draw(seed, items, features)
    vehicles = [draw.vehicle(number) for number in range(draw.types)]
    orders = [draw.item(number, vehicles) for number in range(items)]
    points = [(draw.rng.uniform(0, 20), draw.rng.uniform(0, 20)) for _ in range(draw.places)]
    vehicles = [
        replace(vehicle, travel=random_travel(draw.rng, points, features))
        if draw.has("own_travel")
        else vehicle
        for vehicle in vehicles
    ]
    clashes = [("food", "fuel"), draw.rng.choice([("pets", "food"), ("fuel", "fuel")])]
    problem = Problem(
        travel=random_travel(draw.rng, points, features),
        vehicles=vehicles,
        items=orders,
        locations=[draw.location(number, *point) for number, point in enumerate(points)],
        incompatible=clashes if "incompatible" in features else (),
        unreachable={item.id: "no road nearby" for item in orders if draw.has("unreachable", 0.1)},
        tours_first="tours_first" in features,
        name=f"random-{seed}",
    )
    return _with_locks(problem, draw.rng) if "locks" in features else problem


def random_steps(problem: Problem, rng: random.Random, items: Collection[int]) -> list[Step]:
    """The pickups and deliveries of `items` in a random order, each pickup before its delivery."""
    steps: list[Step] = []
    for index in items:
        earliest = 0
        for action in ("pickup", "delivery"):
            if getattr(problem.items[index], action) is not None:
                earliest = rng.randint(earliest, len(steps)) + 1
                steps.insert(earliest - 1, Step(action, index))
    return steps


class Draw:
    """The random parts of one problem."""

    def __init__(self, seed: int, items: int, features: Collection[str]) -> None:
        self.rng = random.Random(seed)
        self.items, self.features = items, features
        self.places = DEPOTS
        self.types = self.rng.randint(2, 2 if items < 6 else 3) if self.has("mixed_fleet", 1) else 1
        self.dimensions = ["kg"] * ("capacity" in features) + ["m3"] * ("dimensions" in features)

    def has(self, feature: str, chance: float = 0.5) -> bool:
        return feature in self.features and self.rng.random() < chance

    def ticks(self, low: int, high: int) -> float:
        return TICK * self.rng.randint(low, high)

    def place(self) -> int:
        if self.has("shared_places", 0.4):
            return self.rng.randrange(self.places)
        self.places += 1
        return self.places - 1

    def windows(self, earliest: float) -> list[tuple[float, float]]:
        """Perhaps unsorted and overlapping."""
        several = self.has("several_windows")
        count = self.rng.randint(2, 3) if several else self.has("windows", 0.7)
        starts = [earliest + self.ticks(0, 60) for _ in range(count)]
        return [(start, start + self.ticks(0, 12 if several else 30)) for start in starts]

    def location(self, number: int, x: float, y: float) -> Location:
        parking = 60.0 * self.rng.randint(1, 5) if self.has("parking", 0.7) else 0.0
        spot = self.rng.choice(["north", "south"]) if self.has("parking") else None
        return Location(f"p{number}", x=x, y=y, parking=parking, parking_spot=spot)

    def item(self, number: int, vehicles: list[Vehicle]) -> Item:
        rng, fields = self.rng, {}
        actions = ["delivery"]
        if self.has("pairs", 0.4):
            actions = ["pickup", "delivery"]
        elif self.has("pickups_only", 0.4):
            actions = ["pickup"]
        earliest = DAWN + self.ticks(0, 12)
        for action in actions:
            windows = self.windows(earliest)
            earliest = min(windows, default=(earliest,))[0]
            fields |= {action: self.place(), f"{action}_window": windows}
            if self.has("service", 0.8):
                fields[f"{action}_service"] = self.ticks(1, 3)
            if self.has("service_by_vehicle"):
                fields[f"{action}_service_by_vehicle"] = {rng.choice(vehicles).id: self.ticks(0, 4)}
        if self.has("deadline_costs", 0.6):
            offsets = sorted(rng.sample(range(-8, 4), rng.randint(1, 3)))
            costs = sorted(float(rng.randint(1, 40)) for _ in offsets)
            fields["deadline_costs"] = [(TICK * o, c) for o, c in zip(offsets, costs, strict=True)]
        if self.has("releases"):
            fields["release"] = DAWN + self.ticks(0, 30)
        return Item(
            f"i{number}",
            size={
                name: rng.randint(1, 6) / (1 if name == "kg" else 10) for name in self.dimensions
            },
            needs=[rng.choice(["cold", "lift"])] if self.has("skills", 0.3) else (),
            penalty=float(rng.randint(5, 120)) if self.has("optional") else None,
            vehicles=[rng.choice(vehicles).id] if self.has("tied_items", 0.3) else None,
            category=rng.choice(["food", "fuel", "pets"])
            if self.has("incompatible", 0.6)
            else None,
            max_late=self.ticks(1, 6) if self.has("max_late") else 0.0,
            **fields,
        )

    def vehicle(self, number: int) -> Vehicle:
        rng, tiny = self.rng, self.items < 6
        start, end = (rng.randrange(DEPOTS) if self.has("depots", 1) else 0 for _ in range(2))
        opens = DAWN + self.ticks(0, 12) * (number > 0)
        room = rng.randint(6, 12) if tiny or "reloads" in self.features else rng.randint(15, 30)
        count = rng.randint(1, 2) if tiny else -(-self.items // (3 * self.types))
        wage_times = sorted(rng.sample(range(0, 96, 6), 3)) if self.has("wages", 0.8) else []
        measured = not {"distances", "step_distances", "max_km"}.isdisjoint(self.features)
        return Vehicle(
            f"v{number}",
            start=ANYWHERE if self.has("anywhere", 0.3) else start,
            end=ANYWHERE if self.has("anywhere") else end,
            count=None if self.has("unlimited_fleet", 0.7) else count,
            shift=(opens, opens + HOUR * rng.randint(7, 10)),
            depart="at_shift_start" if self.has("fixed_start", 0.7) else "best",
            max_duration=self.ticks(18, 60) if self.has("max_duration", 0.8) else np.inf,
            max_km=float(rng.randint(35, 80)) if self.has("max_km", 0.8) else np.inf,
            capacity={
                name: room / (1 if name == "kg" else 10)
                for name in self.dimensions
                if number == 0 or rng.random() < 0.8
            },
            skills=[skill for skill in ("cold", "lift") if self.has("skills", 0.75)],
            fixed_cost=float(rng.randint(10, 100)) if self.has("fixed_cost", 0.9) else 0.0,
            cost_per_hour=rng.choice([0.0, 20.0, 60.0, 60.0] if measured else [20.0, 60.0]),
            cost_per_km=rng.choice([0.0, 0.5, 1.0, 2.0]) if measured else 0.0,
            overtime=Overtime(self.ticks(6, 36), rng.choice([10.0, 90.0, 150.0]))
            if self.has("overtime", 0.8)
            else None,
            extra_per_hour=[(DAWN + TICK * t, rng.choice([0.0, 15.0, 40.0])) for t in wage_times],
            reload=Reload(rng.randrange(DEPOTS), self.ticks(0, 3), rng.choice([None, None, 1, 2]))
            if self.has("reloads", 0.85)
            else None,
            breaks=self.breaks() if self.has("breaks", 0.85) else (),
            sorting=[rule for rule in ("deliveries_first", "lifo") if self.has(rule, 0.8)],
            service_factor=rng.choice([0.5, 1.5]) if self.has("service_by_vehicle") else 1.0,
            parking_factor=rng.choice([0.0, 2.0]) if self.has("parking", 0.3) else 1.0,
        )

    def breaks(self) -> list[Break]:
        """One or two, perhaps not in the order of their windows."""
        starts = [DAWN + self.ticks(6, 66) for _ in range(self.rng.choice([1, 1, 2]))]
        return [
            Break(
                duration=self.ticks(2, 6),
                window=(start, start + self.ticks(4, 24)),
                after=self.rng.choice([0.0, self.ticks(6, 36)]),
            )
            for start in starts
        ]


def _with_locks(problem: Problem, rng: random.Random) -> Problem:
    """Add a copy of the first vehicle whose first stops are those of a feasible route."""
    extra = replace(problem.vehicles[0], id="locked", count=1)
    for _ in range(20 if problem.items else 0):
        chosen = rng.sample(range(len(problem.items)), min(rng.randint(1, 2), len(problem.items)))
        steps = random_steps(problem, rng, chosen)
        if extra.reload and rng.random() < 0.3:
            steps.insert(rng.randrange(len(steps)), Step("reload"))
        first_stops = [
            (step.action, "" if step.action == "reload" else problem.items[step.index].id)
            for step in steps[: rng.randint(1, len(steps))]
        ]
        vehicles = [*problem.vehicles, replace(extra, first_stops=first_stops)]
        locked = replace(problem, vehicles=vehicles)
        named = {item for _, item in first_stops}
        whole = all(problem.items[index].id in named for index in chosen)
        if whole and not evaluate(locked, [Route(len(vehicles) - 1, steps)]).violations:
            return locked
    return problem
