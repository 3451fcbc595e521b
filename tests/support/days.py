"""Small problem files for the tests of the commands."""

import random

import yaml


def write_round_trip(path, slowness=1):
    """A van must reach a by 08:30 and b by 09:00. Depot, a, b, depot takes 20 + 20 + 30 minutes.

    The other way round takes 180 minutes. At 60 an hour, a minute costs 1.
    """
    minutes = {
        "depot": {"a": 20, "b": 60},
        "a": {"b": 20, "depot": 60},
        "b": {"depot": 30, "a": 60},
    }
    problem = {
        "travel": {"minutes": minutes, "profile": {"00:00": slowness}},
        "vehicles": [{"id": "van", "start": "depot", "shift": "08:00-18:00"}],
        "items": [
            {"id": "first", "delivery": "a", "delivery_window": "08:00-08:30"},
            {"id": "second", "delivery": "b", "delivery_window": "08:00-09:00"},
        ],
    }
    return _write(path, problem)


def write_town(path, orders=30):
    """Orders all over a town. A larger number adds orders, and keeps those before."""
    chance = random.Random(0)
    places = [
        {"id": f"p{number}", "lat": 50 + chance.random() / 5, "lon": 7 + chance.random() / 5}
        for number in range(orders + 1)
    ]
    van = {"id": "van", "count": 6, "start": "p0", "shift": "08:00-18:00", "capacity": 8}
    items = [
        {"id": f"to {place['id']}", "delivery": place["id"], "size": 1, "delivery_service": 10}
        for place in places[1:]
    ]
    problem = {"locations": places, "travel": {"speed_kmh": 30}, "vehicles": [van], "items": items}
    return _write(path, problem)


def _write(path, problem):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(problem), encoding="utf-8")
    return path
