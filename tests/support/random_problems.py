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
    ANY_TIME,
    ANYWHERE,
    Balance,
    Break,
    Item,
    Location,
    Overtime,
    Problem,
    Reload,
    RideLimit,
    Service,
    Split,
    Step,
    Vehicle,
)
from tests.support.batteries import with_batteries
from tests.support.random_links import LINK_FEATURES, with_links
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
NEW_FEATURES = frozenset(
    "ids max_stops max_driving loading min_paid balance after_driving after_work break_during "
    "unpaid_breaks empty_breaks max_ride late_per_minute priority cost_by_vehicle stock_at "
    "all_or_none one_of same_vehicle in_order max_wait docks".split()
)
"""Firms' rules, which are drawn only where they are asked for. Each is laid over the problem that
the other features give. Those on breaks need "breaks", "after_driving" or "after_work" too."""
BREAK_TERMS = frozenset("break_windows break_loads breaks_always long_tour_breaks".split())
"""More terms of breaks, which are drawn likewise, but are in no mix."""
QUANTITIES = frozenset({"split", "service_by_amount"})
"""These too. The first makes some items larger than any vehicle."""
DEPOTS = 2


def random_features(seed: int) -> frozenset[str]:
    """The mix that `random_problem` draws for this seed: from a few features to half of them."""
    rng = random.Random(f"features {seed}")
    share = rng.choice([0.1, 0.2, 0.3, 0.5])
    common = {"windows", "service", "capacity"}
    return frozenset(f for f in sorted(FEATURES) if rng.random() < (0.7 if f in common else share))


def mixed_features(seed: int) -> frozenset[str]:
    """The mix of `random_features`, and at least one of `NEW_FEATURES`."""
    rng = random.Random(f"rules {seed}")
    return random_features(seed) | set(
        rng.sample(sorted(NEW_FEATURES - {"max_wait", "docks"}), rng.choice([1, 2, 4, 8]))
    )


def random_problem(seed: int, items: int = 4, features: Collection[str] | None = None) -> Problem:
    """A valid problem. With no features at all, it has stock, constant times and one depot."""
    features = random_features(seed) if features is None else frozenset(features)
    features |= {"distances"} if "battery" in features else set()
    known = FEATURES | NEW_FEATURES | BREAK_TERMS | QUANTITIES | LINK_FEATURES | {"battery"}
    if unknown := features - known:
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
    if features & NEW_FEATURES:
        problem = RuleDraw(seed, items, features).problem(problem)
    if "battery" in features:
        problem = with_batteries(problem, seed)
    if features & BREAK_TERMS:
        problem = replace(problem, vehicles=[draw.with_break_terms(v) for v in problem.vehicles])
    problem = _with_locks(problem, draw.rng) if "locks" in features else problem
    if features & QUANTITIES:
        problem = QuantityDraw(seed, items, features).problem(problem)
    return with_links(problem, features, seed) if features & LINK_FEATURES else problem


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

    def with_break_terms(self, vehicle: Vehicle) -> Vehicle:
        breaks = []
        for rest in vehicle.breaks:
            terms = {}
            if vehicle.capacity and self.has("break_loads", 0.8):
                name, room = next(iter(vehicle.capacity.items()))
                terms["max_load"] = {name: room * self.rng.choice([0.0, 0.25, 0.5])}
            if not rest.repeats and self.has("break_windows", 0.8):
                first, later = rest.window[0], rest.window[0] + self.ticks(8, 20)
                windows = [(first, first + self.ticks(0, 4)), (later, later + self.ticks(0, 6))]
                terms |= {"windows": windows, "window": (first, windows[1][1])}
            if not rest.repeats and self.has("breaks_always"):
                terms |= {"always": True, "after": 0.0}
            elif not rest.repeats and self.has("long_tour_breaks", 0.9):
                terms["after"] = self.ticks(6, 18)
            breaks.append(replace(rest, **terms))
        return replace(vehicle, breaks=breaks)


class RuleDraw(Draw):
    """Lays firms' rules over a problem."""

    def __init__(self, seed: int, items: int, features: Collection[str]) -> None:
        super().__init__(seed, items, features)
        self.rng = random.Random(f"values of rules {seed}")

    def problem(self, problem: Problem) -> Problem:
        kinds = [k for k in ("all_or_none", "one_of", "same_vehicle", "in_order") if self.has(k, 1)]
        groups = {f"{kind}{n}": kind for kind in kinds for n in range(1 + self.items // 12)}
        vehicles = [self.with_limits(vehicle) for vehicle in problem.vehicles]
        names = [name for vehicle in vehicles for name in (vehicle.id, *vehicle.ids[:1])]
        items = [self.with_terms(item, names, list(groups)) for item in problem.items]
        locations = [
            replace(each, docks=self.rng.choice([1, 1, 2])) if self.has("docks", 0.9) else each
            for each in problem.locations
        ]
        return replace(problem, vehicles=vehicles, items=items, groups=groups, locations=locations)

    def with_limits(self, vehicle: Vehicle) -> Vehicle:
        rng, fields = self.rng, {}
        if vehicle.count and self.has("ids", 0.9):
            fields["ids"] = [f"{vehicle.id}-{number}" for number in range(vehicle.count)]
        if self.has("max_stops", 0.9):
            fields["max_stops"] = rng.randint(1, 4) if self.items < 6 else rng.randint(3, 10)
        if self.has("max_driving", 0.9):
            fields["max_driving"] = self.ticks(9, 24)
        if self.has("max_wait", 0.9):
            fields["max_wait"] = self.ticks(0, 3)
        if self.has("loading", 0.9):
            fields["loading"] = self.ticks(1, 6)
        if self.has("min_paid", 0.9):
            fields["min_paid"] = self.ticks(12, 48)
        if self.has("balance", 0.9):
            fields["balance"] = Balance(*rng.choice([(10.0, 0.0), (0.0, 5.0), (30.0, 2.0)]))
        breaks = list(vehicle.breaks)
        if self.has("after_driving", 0.9):
            breaks.append(Break(self.ticks(1, 4), after_driving=self.ticks(6, 15)))
            if rng.random() < 0.25:
                breaks.append(Break(self.ticks(5, 8), after_driving=self.ticks(16, 24)))
        if self.has("after_work", 0.9):
            driving = self.ticks(8, 15) if self.has("after_driving", 0.2) else np.inf
            breaks.append(Break(self.ticks(1, 6), ANY_TIME, 0.0, driving, self.ticks(12, 36)))
        return replace(vehicle, breaks=[self.with_kind(rest) for rest in breaks], **fields)

    def with_kind(self, rest: Break) -> Break:
        choices = [(), ("driving",), ("service",), ("driving", "service")]
        return replace(
            rest,
            during=self.rng.choice(choices) if self.has("break_during", 0.9) else None,
            paid=not self.has("unpaid_breaks", 0.8),
            empty=self.has("empty_breaks", 0.8),
        )

    def with_terms(self, item: Item, names: list[str], groups: list[str]) -> Item:
        rng, fields = self.rng, {}
        if item.delivery is not None and self.has("max_ride", 0.7):
            relative = RideLimit(rng.choice([1.0, 1.5, 2.0]), self.ticks(0, 4))
            fields["max_ride"] = rng.choice([self.ticks(4, 15), relative])
        if self.has("late_per_minute", 0.7):
            fields["late_per_minute"] = rng.choice([0.2, 1.0, 5.0])
            fields["max_late"] = item.max_late or np.inf
        if self.has("priority", 0.6):
            fields["priority"] = rng.randint(1, 2)
        if self.has("cost_by_vehicle", 0.7):
            fields["cost_by_vehicle"] = {rng.choice(names): float(rng.randint(1, 50))}
        if item.pickup is None and self.has("stock_at", 0.6):
            fields["stock_at"] = rng.choice([[0], [0], [1], [0, 1]])
        if groups and rng.random() < (0.7 if self.items < 6 else 0.25):
            fields["group"] = rng.choice(groups)
        return replace(item, **fields)


class QuantityDraw(Draw):
    """Lets items be split that are in no group and not locked, and services grow with sizes."""

    def __init__(self, seed: int, items: int, features: Collection[str]) -> None:
        super().__init__(seed, items, features)
        self.rng = random.Random(f"quantities {seed}")

    def problem(self, problem: Problem) -> Problem:
        locked = {name for vehicle in problem.vehicles for _, name in vehicle.first_stops}
        room = int(max(vehicle.capacity.get("kg", 0) for vehicle in problem.vehicles))
        items = [i if i.id in locked else self.changed(i, room) for i in problem.items]
        return replace(problem, items=items)

    def changed(self, item: Item, room: float) -> Item:
        rng, fields = self.rng, {}
        if item.group is None and "kg" in item.size and self.has("split", 0.6):
            size = rng.choice([rng.randint(2, 8), rng.randint(room // 2, room * 3 // 2)])
            terms = [True, Split(1), Split(2), Split(1, least=3), Split(1, most_visits=2)]
            fields = {"split": rng.choice(terms), "size": {**item.size, "kg": float(size)}}
        for action in ("pickup", "delivery"):
            if (
                getattr(item, action) is not None
                and item.size
                and self.has("service_by_amount", 0.7)
            ):
                per = {next(iter(item.size)): 30.0 * rng.randint(1, 6)}
                fields[f"{action}_service"] = Service(item.service(action), per)
        return replace(item, **fields)


def _with_locks(problem: Problem, rng: random.Random) -> Problem:
    """Add a copy of the first vehicle whose first stops are those of a feasible route."""
    extra = replace(problem.vehicles[0], id="locked", count=1, ids=())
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
