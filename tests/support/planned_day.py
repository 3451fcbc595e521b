"""A small day with its plan, whose times are easy to work out.

Every leg takes 10 minutes and 5 km, and twice the time from 08:30 to 09:00. The van leaves at
08:00, waits at the bakery from 08:10 to 08:20, and reaches the school at 08:40.
"""

from dataclasses import replace

import numpy as np

from tdvrp.checker.evaluation import evaluate
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Location, Problem, Step, Vehicle
from tdvrp.model.travel.matrices import Travel

HOUR = 3600.0
ROAD = ((50.0, 7.0), (50.0, 7.009), (50.01, 7.009))


def day(**changes):
    apart = 1 - np.eye(3)
    travel = Travel(
        times=600 * apart,
        boundaries=np.array([0, 8.5, 9]) * HOUR,
        speeds=np.array([[1, 0.5, 1]]),
        distances=5 * apart,
    )
    locations = [
        Location("depot", 50.0, 7.0),
        Location("Bäckerei", 50.01, 7.01, extra={"note": "rear door"}),
        Location("school", 50.02, 6.99),
    ]
    items = [
        Item(
            "flour",
            delivery=1,
            delivery_window=[(30_000.0, 9 * HOUR)],
            delivery_service=300,
            size={"kg": 25},
            extra={"note": "ring twice", "start": "May"},
        ),
        Item("books", delivery=2, delivery_service=120, size={"kg": 4.5}),
        Item("piano", delivery=2, size={"kg": 900}, penalty=70),
    ]
    van = Vehicle("van", capacity={"kg": 100}, fixed_cost=30, extra={"driver": "first shift"})
    return replace(Problem(travel, [van], items, locations, name="A day"), **changes)


def plan_of(problem, start=8 * HOUR):
    """The plan, with a road path and a parking place for its first leg."""
    plan = evaluate(problem, [Route(0, [Step("delivery", 0), Step("delivery", 1)], start)])
    stops = list(plan.tours[0].stops)
    extra = {**stops[1].extra, "meters_from_road": "71"}
    stops[1] = replace(stops[1], path=ROAD, parked_at=ROAD[-1], extra=extra)
    return replace(plan, tours=[replace(plan.tours[0], stops=stops)])
