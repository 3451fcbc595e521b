"""Random days of a firm, with tours of a realistic length: some thirty stops under traffic."""

from dataclasses import replace
from math import inf

import numpy as np

from tdvrp.model.problem import Balance, Break, Item, Overtime, Problem, Reload, RideLimit, Vehicle
from tdvrp.model.travel.matrices import StepMatrix, Travel

MINUTE, HOUR = 60.0, 3600.0
LUNCH = Break(30 * MINUTE, (11.5 * HOUR, 14 * HOUR), after=5 * HOUR)
FLEET_FEATURES = {
    "km": {"cost_per_km": 0.3},
    "lunch": {"breaks": [LUNCH]},
    "two_breaks": {"breaks": [Break(15 * MINUTE, (9 * HOUR, 10.5 * HOUR), paid=False), LUNCH]},
    "wages": {
        "overtime": Overtime(7 * HOUR, 37),
        "extra_per_hour": [(0, 8), (8 * HOUR, 0), (17 * HOUR, 9)],
    },
    "trips": {"capacity": {"kg": 300}, "reload": Reload(0, 15 * MINUTE)},
    "max_stops": {"max_stops": 18},
    "max_driving": {"max_driving": 2.5 * HOUR},
    "max_wait": {"max_wait": 10 * MINUTE},
    "loading": {"loading": 20 * MINUTE},
    "min_paid": {"min_paid": 7 * HOUR},
    "balance": {"balance": Balance(1.0, 0.03)},
    "after_driving": {"breaks": [Break(45 * MINUTE, after_driving=2 * HOUR)]},
    "after_work": {"breaks": [Break(30 * MINUTE, after_work=4 * HOUR, during=[], paid=False)]},
}
ITEM_FEATURES = {
    "soft": {
        "max_late": 30 * MINUTE,
        "deadline_costs": [(-10 * MINUTE, 0.5), (0.0, 5.0), (15 * MINUTE, 15.0)],
    },
    "late": {"late_per_minute": 0.3, "max_late": inf},
    "rides": {"max_ride": RideLimit(2.0, 3 * HOUR)},
}


def firm_day(seed, features, orders=60):
    """`features` has names from above, and `tolls`, `windows`, `pairs` and `territories`."""
    rng, features = np.random.default_rng(seed), features.split()
    van = Vehicle(
        "van",
        count=orders // 8,
        shift=(7 * HOUR, 19.5 * HOUR),
        max_duration=9 * HOUR,
        capacity={"kg": 1200},
        fixed_cost=80,
        cost_per_hour=25,
    )
    items = [_order(rng, number, orders, features) for number in range(orders)]
    for feature in features:
        van = replace(van, **FLEET_FEATURES.get(feature, {}))
        items = [replace(item, **ITEM_FEATURES.get(feature, {})) for item in items]
    fleet = [van, replace(van, id="other")] if "territories" in features else [van]
    return Problem(_travel(rng, orders + 4, features), fleet, items)


def week(days, orders, seed=0):
    """Trucks that stay out, with lunch and a night's rest on each day."""
    rng = np.random.default_rng(seed)
    breaks = [
        Break(duration * HOUR, ((24 * day + opens) * HOUR, (24 * day + closes) * HOUR))
        for day in range(days)
        for duration, opens, closes in [(0.75, 11.5, 13.5), (11, 18, 21)]
    ]
    truck = Vehicle("truck", count=3, shift=(6 * HOUR, (24 * days - 6) * HOUR), breaks=breaks)
    items = [Item(f"o{k}", delivery=k + 1, delivery_service=20 * MINUTE) for k in range(orders)]
    return Problem(_travel(rng, orders + 1, [], days), [truck], items)


def _order(rng, number, orders, features):
    opens, luck, shop = rng.integers(8, 17) * HOUR, rng.random(), orders + 1 + number % 3
    windows = [(opens, opens + 2 * HOUR) if luck < 0.7 else (8 * HOUR, 18 * HOUR)]
    if "windows" in features and luck < 0.35:
        other = opens + (4 if opens < 13 * HOUR else -5) * HOUR
        windows.append((other, other + 2 * HOUR))
    return Item(
        f"o{number}",
        pickup=shop if "pairs" in features else None,
        delivery=number + 1,
        delivery_window=windows,
        delivery_service=rng.integers(3, 9) * MINUTE,
        size={"kg": int(rng.integers(5, 41))},
        cost_by_vehicle={["van", "other"][number % 2]: 2.0} if "territories" in features else {},
    )


def _travel(rng, size, features, days=1):
    points = rng.uniform(0, 10, (size, 2))
    km = np.linalg.norm(points[:, None] - points, axis=2)
    hours = [24 * day + hour for day in range(days) for hour in (0, 7.5, 9, 16, 18.5)]
    travel = Travel(
        120 * km, boundaries=np.array(hours) * HOUR, speeds=[[1, 0.6, 0.9, 0.65, 1] * days]
    )
    if "km" in features:
        travel = replace(travel, distances=_steps(km, [0, 8, 10, 16], [1, 1.05, 1, 1.08]))
    if "tolls" in features:
        enters = (points[:, None, 0] < 5) & (points[:, 0] >= 5)
        travel = replace(travel, tolls=_steps(enters, [0, 8, 10, 15, 18], [0, 4, 1, 4, 0]))
    return travel


def _steps(table, hours, factors):
    values = table.reshape(-1, 1) * np.array(factors, float)
    times = np.broadcast_to(np.array(hours) * HOUR, values.shape)
    steps = np.stack([times, values], axis=2).reshape(-1, 2)
    return StepMatrix(np.arange(table.size + 1) * len(hours), steps)
