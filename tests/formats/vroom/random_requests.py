"""Small random requests that use every key of VROOM's that tdvrp reads."""

import math
import random

SIZE = 14


def random_request(seed, exact=True):
    """Each feature is in about half of them. If `exact`, setups are timed as in VROOM."""
    rng = random.Random(seed)
    features = "windows breaks setup types skills priority limits costs profiles shipments open"
    has = {feature for feature in features.split() if rng.random() < 0.5}
    zero = rng.choice([0, 1_900_000_000])
    shared = not exact or "setup" not in has or not has & {"windows", "breaks", "types"}
    rows = rng.choices(range(SIZE), k=12) if shared else rng.sample(range(2, SIZE), 12)
    tasks = [_task(rng, has, zero, number, row) for number, row in enumerate(rows)]
    pairs = 3 if "shipments" in has else 0
    jobs = [
        task | _terms(rng, has) | {rng.choice(["pickup", "delivery"]): _amount(rng)}
        for task in tasks[2 * pairs :]
    ]
    shipments = [
        {"pickup": tasks[2 * k], "delivery": tasks[2 * k + 1], "amount": _amount(rng)}
        | _terms(rng, has)
        for k in range(pairs)
    ]
    vehicles = [_vehicle(rng, has, zero) for _ in range(2)]
    vehicles = [each | {"id": number} for number, each in enumerate([*vehicles, vehicles[0]])]
    for job in jobs[::2] if seed % 2 else ():
        job |= {"pickup": _amount(rng), "delivery": _amount(rng)}
    if "breaks" in has and rng.random() < 0.6:
        _limit_breaks(rng, vehicles)
    matrices = {"car": _matrices(rng), "bike": _matrices(rng)}
    matrices["bike"]["costs"] = _matrices(rng)["durations"]
    for row in rows if seed % 5 == 0 else ():
        matrices["car"]["durations"][row][row] = 30
    return {"vehicles": vehicles, "jobs": jobs, "shipments": shipments, "matrices": matrices}


def _limit_breaks(rng, vehicles):
    """The second break has a `max_load`, the first another window, and their order is mixed."""
    for vehicle in vehicles[:2]:
        first, second = vehicle["breaks"]
        second["max_load"] = [rng.randrange(11), rng.randrange(9)]
        closes = first["time_windows"][0][1]
        first["time_windows"].append([closes + 100, closes + 400])
        rng.shuffle(vehicle["breaks"])


def _amount(rng):
    return [rng.randint(1, 4), rng.randint(0, 3)]


def _terms(rng, has):
    terms = {"skills": rng.sample([1, 2], rng.randint(0, 1))} if "skills" in has else {}
    return terms | ({"priority": rng.choice([0, 30, 50])} if "priority" in has else {})


def _task(rng, has, zero, number, row):
    task = {"id": number, "location_index": row, "service": rng.randrange(600)}
    if "windows" in has:
        opens = [zero + rng.randrange(6000), zero + rng.randrange(9000, 12_000)]
        task["time_windows"] = [[time, time + 2500] for time in opens[: rng.randint(1, 2)]]
    if "setup" in has:
        task["setup"] = rng.choice([0, 120, 300])
    if "types" in has:
        task["service_per_type"] = {"slow": rng.randrange(900)}
        task |= {"setup_per_type": {"slow": 400}} if "setup" in has else {}
    return task


def _vehicle(rng, has, zero):
    vehicle = {"start_index": rng.randrange(2), "end_index": 0, "capacity": [10, 8]}
    vehicle |= {"skills": rng.sample([1, 2], rng.randint(1, 2)), "type": rng.choice(["slow", "x"])}
    if "open" in has:
        del vehicle[rng.choice(["start_index", "end_index"])]
    if rng.random() < 0.8:
        vehicle["time_window"] = [zero + 100, zero + rng.randrange(9000, 15_000)]
    if "breaks" in has:
        opens = [zero + rng.randrange(3000), zero + rng.randrange(5000, 8000)]
        vehicle["breaks"] = [
            {"id": k, "service": 600, "time_windows": [[time, time + rng.choice([100, 1500])]]}
            for k, time in enumerate(opens)
        ]
    if "limits" in has:
        vehicle |= [{"max_tasks": 4}, {"max_travel_time": 4000}, {"max_distance": 40_000}][
            rng.randrange(3)
        ]
    if "profiles" in has:
        vehicle |= {"profile": rng.choice(["car", "bike"]), "speed_factor": rng.choice([1, 0.7])}
    if "costs" in has:
        vehicle["costs"] = {"fixed": rng.randrange(2000), "per_task_hour": rng.choice([0, 1800])}
        if vehicle.get("profile") != "bike":
            vehicle["costs"] |= {"per_hour": rng.randrange(5000), "per_km": rng.randrange(90)}
    return vehicle


def _matrices(rng):
    points = [(rng.uniform(0, 1500), rng.uniform(0, 1500)) for _ in range(SIZE)]
    return {
        key: [
            [round(scale * math.dist(a, b) * rng.uniform(1, 1.1)) for b in points] for a in points
        ]
        for key, scale in (("durations", 1), ("distances", 10))
    }
