"""A small day with its plan, whose times are easy to work out.

Every leg takes 10 minutes and 5 km, and twice the time from 08:30 to 09:00. The van leaves at
08:00, waits at the bakery from 08:10 to 08:20, and reaches the school at 08:40.
"""

from dataclasses import replace

import numpy as np

from tdvrp.checker.evaluation import evaluate
from tdvrp.model.events import Change
from tdvrp.model.plan import Plan, Route, Stop, Tour, Unserved
from tdvrp.model.problem import Break, Item, Location, Problem, Step, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.report.news import News
from tdvrp.report.view import ShownPlan
from tdvrp.report.wording import Wording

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


def with_stop(plan, position, **changes):
    """The plan with these fields changed at a stop of its first tour."""
    stops = list(plan.tours[0].stops)
    stops[position] = replace(stops[position], **changes)
    return replace(plan, tours=[replace(plan.tours[0], stops=stops), *plan.tours[1:]])


def news_of(problem, plan):
    return News(Wording(ShownPlan(problem, plan)))


def breakdown():
    """HD-1 fails to deliver the flour, and breaks down at 08:30. HD-2 fetches the books from it."""

    def stop(action, item, location, minutes, **more):
        return Stop(action, item, location, *[8 * HOUR + 60 * minutes] * 3, **more)

    flour, books, _ = day().items
    problem = day(items=[flour, replace(books, extra={"Customer": "School"})])
    wreck, customer = {"parked_at": (50.015, 7.0)}, {"extra": {"Customer": "School"}}
    first = [
        stop("start", None, "depot", 0, loaded=["flour", "books"]),
        stop("delivery", "flour", "Bäckerei", 20, outcome="failed"),
        stop("end", None, "50.015, 7.0", 30, outcome="broken", **wreck),
    ]
    second = [
        stop("start", None, "depot", 60),
        stop("pickup", "books", "50.015, 7.0", 70, **customer),
        stop("delivery", "books", "school", 80, **customer),
        stop("end", None, "depot", 90),
    ]
    tours = [Tour("van", first, 1, {}, name="HD-1"), Tour("van", second, 1, {}, name="HD-2")]
    changes = [
        Change("books", "pickup", None, 2, None, second[1].start),
        Change("books", "delivery", 1, 2, 8.7 * HOUR, second[2].start),
    ]
    unserved = [Unserved("flour", "It failed.", "failed")]
    return problem, Plan(2, tours, unserved, now=8.5 * HOUR, changes=changes)


def night_shift():
    """Two vans from 22:00, with 30 orders each, every leg of 10 minutes and each service of 5.

    Order k (from 0) of a van starts at 22:10 plus k quarters of an hour. The first van is late at
    orders 3 and 4, and has a minute to spare at 5. Its orders 10 to 14 are at one place.
    """
    count = 61
    points = [
        (50 + 0.004 * (k % 30 // 6), 7 + 0.006 * (k % 6) + 0.05 * (k // 30)) for k in range(60)
    ]
    locations = [Location("depot", 49.99, 7.04)]
    locations += [Location(f"{lat:.4f},{lon:.4f}", lat, lon) for lat, lon in points]
    spare = {3: -300, 4: -600, 5: 60}
    items = [
        Item(
            f"order-{k}",
            delivery=11 if 10 <= k < 15 else min(k, 59) + 1,
            delivery_window=[(22 * HOUR, 22 * HOUR + 600 + 900 * (k % 30) + spare.get(k, HOUR))],
            max_late=HOUR,
            delivery_service=300,
            size={"kg": 900 if k == 60 else 2},
            extra={
                "customer": f"Café {k}",
                "address": f"Long Street of the Old Town {k}",
                "phone": f"+49 6221 {k:04}",
                "margin": f"secret {k}",
                "note": f"Ring at the back door, then wait for porter{k}",
            },
        )
        for k in range(count)
    ]
    van = Vehicle("van", capacity={"kg": 100}, shift=(22 * HOUR, 32 * HOUR), fixed_cost=777)
    vans = [
        replace(van, id=f"Refrigerated van of the northern depot {k}", extra={"driver": driver})
        for k, driver in enumerate(["Driver A", "Driver B"], start=1)
    ]
    problem = Problem(Travel(times=600 * (1 - np.eye(count))), vans, items, locations, name="Night")
    routes = [
        Route(v, [Step("delivery", 30 * v + k) for k in range(30)], 22 * HOUR) for v in (0, 1)
    ]
    return problem, evaluate(problem, routes)


def patient_transport():
    """Two named vans with a ride limit and a break after 15 minutes of driving, on the road."""
    patient = Item("patient", pickup=1, delivery=2, pickup_service=60, max_ride=HOUR)
    rest = Break(1200, after_driving=900, paid=False)
    van = Vehicle("van", count=2, ids=("HD-1", "HD-2"), breaks=[rest], shift=(6 * HOUR, 8 * HOUR))
    problem = day(items=[patient], vehicles=[van])
    steps = [Step("pickup", 0), Step("break", 0, into=0.5), Step("delivery", 0)]
    return problem, evaluate(problem, [Route(0, steps, 6 * HOUR, "HD-2")])
