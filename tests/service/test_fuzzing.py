"""Whatever value a request has in whatever place, it is served or refused, and never fails."""

import copy
import json
import random

import pytest
import yaml

from tests.formats.vroom.random_requests import random_request
from tests.support.service import DAY

VALUES = [None, True, -1, 0, 0.5, 3, 10**9, 2**64, 1e308, float("nan"), "", "x", "\ud800", "\0"]
VALUES += [
    "25:61",
    "99:00",
    "-",
    "2030-01-01T10:00Z",
    "A1",
    "depot",
    [],
    [[]],
    [1, 2],
    {},
    {"a": 1},
]
ORDER = {"id": "C1", "pickup": "depot", "delivery": {"lat": 47.6, "lon": 3.2}, "size": {"kg": 4}}
ORDER |= {"delivery_window": "13:00-15:00", "priority": 1, "vehicles": ["van"], "max_ride": "2h"}
EVENTS = [
    {"time": "09:15", "done": "A1", "vehicle": "north"},
    {"time": "09:20", "vehicle": "south", "at": {"lat": 47.57, "lon": 3.25}, "delay": "5min"},
]
BODIES = {
    "orders": [ORDER],
    "events": EVENTS,
    "quotes": {"order": ORDER, "windows": ["13:00-14:00"], "now": "09:00"},
    "bookings": {"order": ORDER, "window": "13:00-14:00", "now": "09:00", "max_cost": 99},
    "plans": {"now": "10:00", "assume": "reported", "freeze": 1, "change_cost": 2},
}
ROUNDS = 15


def damaged(body, rng):
    """Replace one value, at any depth."""
    parent = body = copy.deepcopy(body)
    while True:
        key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (parent[key] and isinstance(parent[key], list | dict)) or rng.random() < 0.15:
            parent[key] = rng.choice(VALUES)
            return body
        parent = parent[key]


def send(client, method, path, body):
    response = client.request(method, path, content=json.dumps(body))
    assert response.status_code < 500, (path, body)
    return response.status_code


@pytest.mark.parametrize("kind", BODIES)
def test_a_day_can_still_be_planned_and_shown_after_any_request(client, kind):
    rng, statuses = random.Random(kind), set()
    for number in range(ROUNDS):
        day = f"/days/{kind}-{number // 5}"
        body = damaged(BODIES[kind], rng) if number else BODIES[kind]
        client.put(f"{day}?iterations=10", content=DAY)
        statuses.add(send(client, "POST", f"{day}/{kind}", body))
        if number % 5 == 4:
            assert send(client, "POST", f"{day}/plans", {"iterations": 10}) == 200
            assert client.get(f"{day}/results/report.html").status_code == 200
    assert statuses >= {200, 400}


def test_any_problem_is_planned_or_refused(client):
    rng, problem = random.Random(0), yaml.load(DAY, yaml.BaseLoader)
    paths = (f"/days/damaged-{number}?iterations=10" for number in range(ROUNDS))
    assert {send(client, "PUT", path, damaged(problem, rng)) for path in paths} >= {200, 400}


def test_any_vroom_request_is_answered_or_refused(client):
    rng, statuses = random.Random(0), set()
    for seed in range(2 * ROUNDS):
        request = random_request(seed, exact=False) | {"options": {"x": 0, "c": seed % 2 == 0}}
        request["vehicles"][0]["steps"] = [{"type": "job", "id": 11, "service_after": 0}]
        statuses.add(send(client, "POST", "/", damaged(request, rng)))
    assert statuses >= {200, 400}
